#include "simulation/coupling.h"

#include <algorithm>

namespace mldpm {
namespace {

PoreFluid make_fluid(const Case& resolved, const Rig& rig, const Mesh& mesh, DualLattice dual,
                     std::span<const Side> sides) {
    return {mesh,
            std::move(dual),
            sides,
            {.rock = Rock(resolved, mesh),
             .fluid = resolved.fluid,
             .scheme = resolved.solver.flow_scheme,
             .solver = resolved.solver.flow_solver,
             .split = !is_tight_while_loading(resolved),
             .bore_volume = rig.bore_volume,
             .flow_rate = resolved.test.flow_rate.value_or(0)}};
}

}  // namespace

bool is_tight_while_loading(const Case& resolved) {
    const Drainage drainage = resolved.test.drainage;
    return drainage == Drainage::undrained || resolved.test.kind == "injection" ||
           (drainage == Drainage::drained && resolved.solver.inertia == Inertia::dynamic &&
            resolved.solver.flow_scheme != FlowScheme::steady);
}

double undrained_stiffening(const Rock& rock) {
    double stiffest_water = 0, softest_solid = HUGE_VAL;
    for (const auto& [solid, pores] : rock.materials()) {
        // b rather than b^2, because an opening crack takes up its whole volume in water.
        const double push = rock.host().pores.biot_law == BiotLaw::damage ? 1 : pores.biot_coefficient;
        stiffest_water = std::max(stiffest_water, push * pores.biot_modulus);
        softest_solid = std::min(softest_solid, solid.normal_modulus / 3);
    }
    return 1 + stiffest_water / softest_solid;
}

Coupling::Coupling(const Case& resolved, const Rig& rig, const Exterior& exterior, const Mesh& mesh,
                   DualLattice dual, FacetLattice& lattice)
    : test_(resolved.test),
      balanced_pressure_(rig.balanced_pressure),
      seated_undrained_(rig.seated_undrained),
      tight_(is_tight_while_loading(resolved)),
      lattice_(lattice),
      fluid_(make_fluid(resolved, rig, mesh, dual, rig.sides)) {
    // Whatever the test, the intact permeability is the one along the axis.
    double discharge = 0;
    if (const std::vector<Side> axial = axial_sides(exterior); rig.sides == axial) {
        discharge = fluid_.flow_through_intact(test_.inlet_pressure, test_.outlet_pressure);
    } else {
        discharge = make_fluid(resolved, rig, mesh, std::move(dual), axial).flow_through_intact(1, 0);
        fluid_.set_pressure(test_.outlet_pressure);
    }
    intact_permeability_ = discharge * resolved.fluid.viscosity * rig.height / rig.end_area;
    if (seated_undrained_) {
        follow_seating(0);
    } else {
        load_solid();
    }
}

void Coupling::read_solid() {
    FacetJumps& jumps = fluid_.jumps();
    lattice_.read({.opening = jumps.opening.data(), .stretch = jumps.stretch.data()});
    fluid_.take_jumps();
}

void Coupling::load_solid(double share) {
    lattice_.set_pore_pressure(fluid_.pressure(), share * balanced_pressure_);
}

void Coupling::follow_seating(double share) {
    fluid_.fill(share * (test_.inlet_pressure + test_.outlet_pressure) / 2);
    follow_solid(share);
}

void Coupling::begin_loading(double bore_expansion) {
    seated_expansion_ = bore_expansion;
    if (seated_undrained_) {
        follow_seating(1);
    } else if (fluid_.has_bore()) {
        read_solid();
    } else {
        read_solid();
        fluid_.settle();
        load_solid();
    }
    fluid_.begin(test_.inlet_pressure, test_.outlet_pressure);
}

void Coupling::follow_solid(double share) {
    read_solid();
    fluid_.respond_undrained();
    load_solid(share);
}

double Coupling::follow_bore(double expansion) {
    fluid_.expand_bore(expansion - seated_expansion_);
    return fluid_.bore_pressure();
}

void Coupling::flow(double time_step) {
    read_solid();
    fluid_.advance(time_step);
    if (!tight_) {
        load_solid();
    }
    lowest_pressure_ = std::min(lowest_pressure_, std::ranges::min(fluid_.pressure()));
}

void Coupling::archive(Archive& archive) {
    fluid_.archive(archive);
    archive("seated_expansion", seated_expansion_);
    archive("lowest_pressure", lowest_pressure_);
}

}  // namespace mldpm
