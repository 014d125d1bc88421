#include "flow/pore_fluid.h"

#include <utility>

#include "core/global.h"
#include "flow/pressure_solve.h"
#include "lattice/archived_fields.h"
#include "lattice/tessellation.h"

namespace mldpm {

PoreFluid::PoreFluid(const Mesh& mesh, DualLattice dual, std::span<const Side> sides, const Rock& rock,
                     const Options& options)
    : mesh_(&mesh),
      rock_(rock),
      options_(options),
      conduits_(mesh, std::move(dual), sides, options.port_volumes),
      storage_(mesh, rock, options.fluid, conduits_, options.crack_opening),
      solver_(options.solver, options.is_pumped ? 30 : 1, options.reuses_solver),
      draining_(conduits_.network().size()) {
    conduits_.set_rock(rock, corrections());
    for (const Well& well : options.wells) {
        conduits_.drill(well);
    }
    if (options.split) {
        split_.emplace(mesh, rock);
    }
}

Corrections PoreFluid::corrections() const {
    return {options_.matrix_factor, options_.crack_opening == CrackOpening::volume_conserving};
}

void PoreFluid::take_openings(const std::function<void(std::span<float>)>& fill) {
    HugeVector<float> openings(mesh_->tets.size() * facets_per_tet);
    fill(openings);
    const std::span<const float> shares = storage_.opening_shares();
    parallel_for(shares.size(), [&](std::size_t tet) {
        for (float& opening : std::span(openings).subspan(tet * facets_per_tet, facets_per_tet)) {
            opening *= shares[tet];
        }
    });
    conduits_.set_cracks(openings);
}

double PoreFluid::flow_through_intact(ByPort<double> pressures) {
    const auto solve_intact = [&] {
        conduits_.update(Fluid{.viscosity = options_.fluid.viscosity, .bulk_modulus = HUGE_VAL},
                         storage_.pressure, {});
        std::ranges::fill(conduits_.network().ground, 0);
        const Field change =
            solve_for_change(conduits_, solver_, storage_.pressure, {1, 0}, Field(draining_.size()));
        parallel_for(change.size(), [&](std::size_t place) { storage_.pressure[place] += change[place]; });
    };
    std::ranges::fill(storage_.pressure, 0);
    if (conduits_.has_impermeable_parts()) {
        // Nothing fixes their pressure, so they get that of a uniform rock.
        conduits_.set_rock(Rock({{}, {.permeability = 1}}, *mesh_));
        solve_intact();
        conduits_.set_rock(rock_, corrections());
    }
    solve_intact();
    const double discharge =
        -PressureStep(conduits_, storage_, solver_, {{1, 0}}, {}).rates().into_rock[Side::outlet];

    for (double& pressure : storage_.pressure) {
        pressure = std::lerp(pressures[Side::outlet], pressures[Side::inlet], pressure);
    }
    state_ = {{pressures}};
    return discharge;
}

void PoreFluid::settle() {
    PressureStep step(conduits_, storage_, solver_, state_.ports, {});
    solve(step);
    finish(step);
}

double PoreFluid::steady_conductance() {
    // Once the cracks connect, the water's own pressures are all but the steady ones.
    const double outlet = state_.ports.pressure[Side::outlet],
                 drop = state_.ports.pressure[Side::inlet] - outlet;
    Field guess(mesh_->tets.size());
    parallel_for(drop == 0 ? 0 : guess.size(), [&](std::size_t tet) {
        guess[tet] = std::clamp((storage_.pressure[tet] - outlet) / drop, 0.0, 1.0);
    });
    // The error is about the square of the share of the flow that is stored, or that the density adds.
    constexpr double negligible_share = 1e-3;
    const double stored =
        global_sum(mesh_->own_tets(), [&](std::size_t tet) { return std::abs(draining_[tet]); });
    const EquationOfState& fluid = storage_.fluid();
    const bool is_steady = fluid.is_liquid() && drop != 0 &&
                           std::abs(drop) < negligible_share * fluid.bulk_modulus(0) &&
                           stored < negligible_share * std::abs(state_.balance.outflow);
    return mldpm::steady_conductance(conduits_, solver_, std::move(guess), is_steady);
}

void PoreFluid::begin(const PortValues& ports) {
    parallel_for(conduits_.network().own(),
                 [&](std::size_t place) { storage_.content[place] = storage_.held(place); });
    state_ = {ports, {{}, storage_.total_held()}};
    note_rates();
}

void PoreFluid::set_ports(const PortValues& ports) {
    // A pump has its new rate from the step's start.
    FluidBalance& balance = state_.balance;
    balance.inflow = this->ports()[Side::inlet].place ? ports.pump_rate[Side::inlet] : balance.inflow;
    balance.outflow = this->ports()[Side::outlet].place ? -ports.pump_rate[Side::outlet] : balance.outflow;
    state_.ports = ports;
}

void PoreFluid::charge(Side side, double pressure) {
    const double before = storage_.total_held();
    const std::size_t place = ports()[side].place.value();
    storage_.pressure[place] = pressure;
    storage_.content[place] = storage_.when_full(place);
    state_.balance.supplied += storage_.total_held() - before;
    note_rates();
}

void PoreFluid::advance(double time_step) {
    if (options_.scheme == FlowScheme::steady) {
        settle();
        return;
    }
    const FluidBalance before = state_.balance;
    const double theta = options_.scheme == FlowScheme::crank_nicolson ? 0.5 : 1;
    PressureStep step(conduits_, storage_, solver_, state_.ports,
                      PressureStep::Transient{time_step, theta, &draining_, split_ ? &*split_ : nullptr});
    Field change = solve(step);
    if (theta < 1 && step.is_too_quick(change)) {
        step.use_backward_euler();
        change = solve(step);
    }
    if (split_) {
        const double drop = state_.ports.pressure[Side::inlet] - state_.ports.pressure[Side::outlet];
        split_->stabilise(change, storage_, drop, [&] { return solve(step); });
    }
    state_.change_in_cracks = storage_.mean_over_cracks(change);
    const double shifted = finish(step);
    state_.balance.book(before, time_step, step.theta(), shifted);
}

Field PoreFluid::solve(PressureStep& step) {
    Field change = step.solve(state_.needed_more_passes && !options_.is_pumped);
    state_.needed_more_passes = step.needed_more_passes();
    return change;
}

void PoreFluid::note_rates() {
    conduits_.update(storage_.fluid(), storage_.pressure, state_.ports.pressure);
    PressureStep at_rest(conduits_, storage_, solver_, state_.ports, {});
    finish(at_rest);
}

double PoreFluid::finish(PressureStep& step) {
    PressureStep::Rates rates = step.rates();
    const double shifted = step.finish(rates);
    storage_.check_pressures();
    const auto supply = [&](Side side) {
        return ports()[side].place ? state_.ports.pump_rate[side] : rates.into_rock[side];
    };
    state_.balance.inflow = supply(Side::inlet);
    state_.balance.outflow = 0 - supply(Side::outlet);  // a sealed outlet reads 0, and not -0
    state_.balance.leak_off = rates.into_rock[Side::inlet];
    draining_ = std::move(rates.draining);
    return shifted;
}

void PoreFluid::archive(Archive& archive) {
    archive("fluid", state_);
    storage_.archive(archive);
    storage_.archive_field(archive, "draining", draining_);
    if (split_) {
        split_->archive(archive);
    }
    if (options_.reuses_solver) {
        Network& solved = solver_.state(conduits_.network());
        storage_.archive_field(archive, "solver_ground", solved.ground);
        archive_by_tet(archive, "solver_conductances", *mesh_, solved.conductances);
        mirror_port_links(solved, ports());
    }
}

}  // namespace mldpm
