#include "simulation/coupling.h"

#include <algorithm>

#include "simulation/cracks.h"
#include "simulation/trapped_water.h"

namespace mldpm {

Coupling::Coupling(const Case& resolved, const Rig& rig, const Exterior& exterior, const Rock& rock,
                   DualLattice dual, double matrix_factor, Body& body)
    : rig_(rig),
      seated_ports_{{rig.stages.front().setpoints.at(actuator::inlet),
                     rig.stages.front().setpoints.at(actuator::outlet)},
                    {rig.stages[1].setpoints.at(actuator::pump), 0}},
      tight_(is_tight_while_loading(resolved, rig)),
      steady_(resolved.solver.flow_scheme == FlowScheme::steady),
      body_(body),
      fluid_(exterior.mesh(), std::move(dual), exterior.own_triangles().of(rig.ports.sides), rock,
             {.fluid = resolved.fluid,
              .scheme = resolved.solver.flow_scheme,
              .solver = resolved.solver.flow_solver,
              .crack_opening = resolved.pores.crack_opening,
              .split = !tight_,
              .port_volumes = rig.ports.volumes,
              .matrix_factor = matrix_factor,
              .wells = rig.ports.wells,
              .is_pumped = rig.has_bore(),
              .reuses_solver = tight_}),
      state_{.balanced_pressure = rig.balanced_pressure(rig.stages.front())} {
    if (!rig.ports.has_closed() && (rig.ports.sides == axial_sides(exterior) || !rig.ports.wells.empty())) {
        if (!rock.planes.all.empty()) {
            take_cracks(fluid_, body_);
        }
        fluid_.flow_through_intact(seated_ports_.pressure);
    } else {
        std::ranges::fill(fluid_.storage().pressure, seated_ports_.pressure[Side::outlet]);
    }
    if (is_tight()) {
        trap_water(0);
    } else {
        load_solid();
    }
}

void Coupling::read_solid() {
    take_stresses(fluid_, body_);
    if (is_tight()) {  // every step has brought the volumes
        fluid_.take_openings(
            [&](std::span<float> opening) { body_.lattice().read({.opening = opening.data()}); });
    } else {
        take_cracks(fluid_, body_);
    }
}

void Coupling::load_solid(double share) {
    body_.lattice().set_pore_pressure(fluid_.pressure(), share * state_.balanced_pressure);
}

void Coupling::follow_solid(double seated_share) {
    take_swept_volumes(fluid_, body_);
    trap_water(seated_share);
}

void Coupling::trap_water(double seated_share) {
    if (!state_.seated) {
        fluid_.storage().fill(
            seated_share * (seated_ports_.pressure[Side::inlet] + seated_ports_.pressure[Side::outlet]) / 2);
    }
    fluid_.storage().respond_undrained();
    load_solid(seated_share);
}

void Coupling::end_seating() {
    read_solid();
    if (is_tight()) {
        trap_water(1);
    } else if (!rig_.ports.has_closed()) {
        fluid_.settle();
        load_solid();
    }
    fluid_.begin(seated_ports_);
    state_.seated_expansion = rig_.ports.bore_expansion.read(body_.displacement());
    state_.seated = true;
}

void Coupling::charge_reservoirs(const Stage& stage) {
    for (const auto& [side, name] :
         {std::pair(Side::inlet, actuator::inlet), {Side::outlet, actuator::outlet}}) {
        if (stage.charges[side] && fluid_.ports()[side].place) {
            fluid_.charge(side, stage.setpoints.at(name));
        }
    }
}

double Coupling::follow_bore() {
    const Port& bore = fluid_.ports()[Side::inlet];
    const double expansion = rig_.ports.bore_expansion.read(body_.displacement()) - state_.seated_expansion;
    fluid_.storage().resize_port(bore.place.value(), bore.volume + expansion);
    return fluid_.storage().pressure[*bore.place] - state_.balanced_pressure;
}

void Coupling::flow(double time_step, const PortValues& ports) {
    read_solid();
    fluid_.set_ports(ports);
    fluid_.advance(time_step);
    // The total confinement follows the ports in the same steps, so the effective one stays as it is set.
    state_.balanced_pressure = rig_.balanced_pressure(ports.pressure);
    if (!tight_) {
        load_solid();
    }
}

void Coupling::measure(Row& row) const {
    const FluidBalance& balance = fluid_.balance();
    const Storage& storage = fluid_.storage();
    const auto pressure_in = [&](Side side, double held) {
        const std::optional<std::size_t> place = fluid_.ports()[side].place;
        return place ? storage.pressure[*place] : held;
    };
    if (rig_.has_bore()) {
        row.bore_pressure = pressure_in(Side::inlet, 0);
    } else {
        row.inlet_pressure = pressure_in(Side::inlet, row.inlet_pressure);
        row.outlet_pressure = pressure_in(Side::outlet, row.outlet_pressure);
    }
    row.inflow = balance.inflow;
    row.outflow = balance.outflow;
    row.leak_off = balance.leak_off;
    row.mean_pressure = storage.mean_pressure();
    row.fluid_stored = steady_ ? 0 : storage.total_held() - balance.first_content;
    row.fluid_supplied = balance.supplied;
    row.fluid_moved = balance.moved;
    row.crack_volume = storage.crack_volume();
    row.solid_volume_gain = storage.solid_volume_gain();
}

void Coupling::archive(Archive& archive) {
    fluid_.archive(archive);
    archive("coupling", state_);
}

}  // namespace mldpm
