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
      solver_(options.solver),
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
        conduits_.update(options_.fluid, storage_.pressure);
        shift_pressure(steady_change());
    };
    std::ranges::fill(storage_.pressure, 0);
    state_.ports = {{1, 0}};
    if (conduits_.has_impermeable_parts()) {
        // Nothing fixes their pressure, so they get that of a uniform rock.
        conduits_.set_rock(Rock({{}, {.permeability = 1}}, *mesh_));
        solve_intact();
        conduits_.set_rock(rock_, corrections());
    }
    solve_intact();
    const double discharge = state_.balance.outflow;

    for (double& pressure : storage_.pressure) {
        pressure = std::lerp(pressures[Side::outlet], pressures[Side::inlet], pressure);
    }
    state_ = {{pressures}};
    return discharge;
}

void PoreFluid::settle() {
    shift_pressure(with_own_densities([&](Attempt attempt) { return steady_change(std::move(attempt)); }));
}

double PoreFluid::steady_conductance() {
    // Once the cracks connect, the water's own pressures are all but the steady ones.
    const double outlet = state_.ports.pressure[Side::outlet],
                 drop = state_.ports.pressure[Side::inlet] - outlet;
    Field guess(mesh_->tets.size());
    parallel_for(drop == 0 ? 0 : guess.size(), [&](std::size_t tet) {
        guess[tet] = std::clamp((storage_.pressure[tet] - outlet) / drop, 0.0, 1.0);
    });
    return mldpm::steady_conductance(conduits_, solver_, std::move(guess));
}

void PoreFluid::begin(const PortValues& ports) {
    parallel_for(conduits_.network().own(),
                 [&](std::size_t place) { storage_.content[place] = storage_.held(place); });
    state_ = {ports, {{}, storage_.total_held()}};
    conduits_.update(options_.fluid, storage_.pressure);
    shift_pressure(Field(draining_.size()));
}

void PoreFluid::set_ports(const PortValues& ports) {
    // A pump has its new rate from the step's start.
    FluidBalance& balance = state_.balance;
    balance.inflow = this->ports()[Side::inlet].place ? ports.pump_rate[Side::inlet] : balance.inflow;
    balance.outflow = this->ports()[Side::outlet].place ? -ports.pump_rate[Side::outlet] : balance.outflow;
    state_.ports = ports;
}

void PoreFluid::advance(double time_step) {
    if (options_.scheme == FlowScheme::steady) {
        settle();
        return;
    }
    const FluidBalance before = state_.balance;
    double theta = options_.scheme == FlowScheme::crank_nicolson ? 0.5 : 1;
    const auto find_change = [&](Attempt attempt) {
        return step_change(time_step, theta, std::move(attempt));
    };
    Field change = with_own_densities(find_change);
    if (theta < 1 && is_too_quick(change, time_step)) {
        theta = 1;
        change = with_own_densities(find_change);
    }
    if (split_) {
        const double drop = state_.ports.pressure[Side::inlet] - state_.ports.pressure[Side::outlet];
        split_->stabilise(change, storage_, drop, [&] { return find_change({}); });
    }
    shift_pressure(change);

    // The split's term stands in for the swelling that the solid has yet to answer this change with.
    // It stays in the content, so the next step takes it back.
    const double shifted = global_sum(conduits_.network().own(), [&](std::size_t place) {
        const double content = storage_.held(place) + split_capacity(place) * change[place];
        return std::abs(content - std::exchange(storage_.content[place], content));
    });
    state_.balance.book(before, time_step, theta, shifted);
}

Field PoreFluid::steady_change(Attempt attempt) {
    std::ranges::fill(conduits_.network().ground, 0);
    return solve_for_change(conduits_, solver_, storage_.pressure, state_.ports.pressure,
                            Field(draining_.size()), std::move(attempt));
}

Field PoreFluid::step_change(double time_step, double theta, Attempt attempt) {
    Network& network = conduits_.network();
    Field surplus(network.size());
    parallel_for(network.own(), [&](std::size_t place) {
        network.ground[place] = (storage_.capacity(place) + split_capacity(place)) / (theta * time_step);
        surplus[place] =
            ((storage_.content[place] - storage_.held(place)) / time_step - (1 - theta) * draining_[place]) /
            theta;
    });
    for (const Port& port : ports()) {
        if (port.place) {
            surplus[*port.place] += state_.ports.pump_rate[port.side] / theta;
        }
    }
    return solve_for_change(conduits_, solver_, storage_.pressure, state_.ports.pressure, std::move(surplus),
                            std::move(attempt));
}

Field PoreFluid::with_own_densities(const std::function<Field(Attempt)>& find_change) {
    // Water needs one pass, and a gas a few.
    constexpr int most_passes = 20;
    const EquationOfState fluid(options_.fluid);
    Field assumed = storage_.pressure, change;
    for (int pass = 0, strayed = 1; pass < most_passes && strayed > 0; ++pass) {
        // Where the last step needed a second pass, so will this one, and its first need not be exact.
        const bool is_rough = pass == 0 && state_.densities_change;
        conduits_.update(fluid, assumed);
        change = find_change(Attempt{is_rough, std::move(change)});
        strayed = global_sum(assumed.size(), [&](std::size_t place) {
            const double found = storage_.pressure[place] + change[place];
            return fluid.differs(std::exchange(assumed[place], found), found) ? 1 : 0;
        });
        if (pass == 0) {
            state_.densities_change = strayed > 0;
        }
        strayed += is_rough ? 1 : 0;
    }
    return change;
}

bool PoreFluid::is_too_quick(const Field& change, double time_step) const {
    const Network& network = conduits_.network();
    Field leaving(change.size());
    parallel_for(network.own(),
                 [&](std::size_t place) { leaving[place] = network.link_flow(place, change); });
    for_each_held_mouth(ports(), [&](const Mouth& mouth, Side) {
        leaving[mouth.tet] += mouth.conductance * change[mouth.tet];
    });
    // The pattern's rate of decay is the ratio of the two sums, a Rayleigh quotient. A mode is multiplied by
    // (2 - rate * step) / (2 + rate * step) in each step.
    return global_sum(network.own(), [&](std::size_t place) {
               const double capacity = storage_.capacity(place) + split_capacity(place);
               return leaving[place] * (time_step * leaving[place] / capacity - 2 * change[place]);
           }) > 0;
}

void PoreFluid::shift_pressure(const Field& change) {
    // The drop across a wide crack can be below the last digit of the pressure, but not of its change.
    const Network& network = conduits_.network();
    Field& pressure = storage_.pressure;
    parallel_for(network.own(), [&](std::size_t place) {
        draining_[place] = network.link_flow(place, pressure) + network.link_flow(place, change);
    });
    ByPort<double> into_rock{}, supply{};
    for_each_held_mouth(ports(), [&](const Mouth& mouth, Side side) {
        const double leaving =
            mouth.conductance * (pressure[mouth.tet] - state_.ports.pressure[side] + change[mouth.tet]);
        draining_[mouth.tet] += leaving;
        into_rock[side] -= leaving;
    });
    for (const Port& port : ports()) {
        into_rock[port.side] =
            port.place ? at_port(draining_, *port.place) : sum_over_ranks(into_rock[port.side]);
        supply[port.side] = port.place ? state_.ports.pump_rate[port.side] : into_rock[port.side];
    }
    state_.balance.inflow = supply[Side::inlet];
    state_.balance.outflow = 0 - supply[Side::outlet];  // a sealed outlet reads 0, and not -0
    state_.balance.leak_off = into_rock[Side::inlet];
    parallel_for(network.size(), [&](std::size_t place) { pressure[place] += change[place]; });
}

void PoreFluid::archive(Archive& archive) {
    archive("fluid", state_);
    storage_.archive(archive);
    storage_.archive_field(archive, "draining", draining_);
    if (split_) {
        split_->archive(archive);
    }
    Network& solved = solver_.state(conduits_.network());
    storage_.archive_field(archive, "solver_ground", solved.ground);
    archive_by_tet(archive, "solver_conductances", *mesh_, solved.conductances);
    mirror_port_links(solved, ports());
}

}  // namespace mldpm
