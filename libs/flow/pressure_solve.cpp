#include "flow/pressure_solve.h"

#include <algorithm>

#include "core/global.h"

namespace mldpm {
namespace {

double power_in_links(const Network& network, const Field& pressure, std::size_t place) {
    return network.sum_over_links(place, [&](Index other, double conductance) {
        const double drop = pressure[place] - pressure[other];
        return conductance * drop * drop / 2;  // each link is listed at both of its ends
    });
}

double power_in_mouths(const Ports& ports, const Field& pressure, ByPort<double> given) {
    double power = 0;
    for_each_held_mouth(ports, [&](const Mouth& mouth, Side side) {
        power += mouth.conductance * std::pow(given[side] - pressure[mouth.tet], 2);
    });
    return sum_over_ranks(power);
}

}  // namespace

Field solve_for_change(Conduits& conduits, NetworkSolver& solver, const Field& pressure, ByPort<double> given,
                       Field surplus, Attempt attempt) {
    Network& network = conduits.network();
    const double inner_power = global_sum(network.own(), [&](std::size_t place) {
        const double in_storage =
            surplus[place] == 0 ? 0 : surplus[place] * surplus[place] / network.ground[place];
        surplus[place] -= network.link_flow(place, pressure);
        return in_storage + power_in_links(network, pressure, place);
    });
    for_each_held_mouth(conduits.ports(), [&](const Mouth& mouth, Side side) {
        network.ground[mouth.tet] += mouth.conductance;
        surplus[mouth.tet] += mouth.conductance * (given[side] - pressure[mouth.tet]);
    });
    if (conduits.has_impermeable_parts()) {
        ground_floating_parts(network);
    }
    return solver.solve(network, std::move(surplus),
                        inner_power + power_in_mouths(conduits.ports(), pressure, given), std::move(attempt));
}

double steady_conductance(Conduits& conduits, NetworkSolver& solver, Field pressure, bool is_steady) {
    constexpr ByPort<double> unit_drop{1, 0};
    conduits.update(Fluid{.viscosity = 1, .bulk_modulus = HUGE_VAL}, pressure, unit_drop);
    Network& network = conduits.network();
    if (!is_steady) {
        std::ranges::fill(network.ground, 0);
        const Field change = solve_for_change(conduits, solver, pressure, unit_drop, Field(network.size()),
                                              {.is_rough = true});
        parallel_for(network.size(), [&](std::size_t tet) { pressure[tet] += change[tet]; });
    }
    const double inner_power =
        global_sum(network.own(), [&](std::size_t tet) { return power_in_links(network, pressure, tet); });
    return inner_power + power_in_mouths(conduits.ports(), pressure, unit_drop);
}

}  // namespace mldpm
