#include "flow/steady_flow.h"

#include <algorithm>

#include "core/global.h"

namespace mldpm {
namespace {

double unit_drop_at(const Port& port, const Field& pressure) {
    return (port.side == Side::inlet ? 1 : 0) - pressure[port.tet];
}

double dissipated_power(const Conduits& conduits, const Field& pressure) {
    const Network& network = conduits.network();
    double at_ports = 0;
    for (const Port& port : conduits.ports()) {
        at_ports += port.conductance * std::pow(unit_drop_at(port, pressure), 2);
    }
    return sum_over_ranks(at_ports) + global_sum(network.own(), [&](std::size_t tet) {
               return network.sum_over_links(tet, [&](Index other, double conductance) {
                   const double drop = pressure[tet] - pressure[other];
                   return conductance * drop * drop / 2;  // each link is listed at both of its ends
               });
           });
}

}  // namespace

double steady_conductance(Conduits& conduits, NetworkSolver& solver, Field pressure) {
    conduits.update({.viscosity = 1, .bulk_modulus = HUGE_VAL}, pressure);
    Network& network = conduits.network();
    std::ranges::fill(network.ground, 0);
    Field residual(network.size());
    parallel_for(network.own(), [&](std::size_t tet) { residual[tet] = -network.link_flow(tet, pressure); });
    for (const Port& port : conduits.ports()) {
        network.ground[port.tet] += port.conductance;
        residual[port.tet] += port.conductance * unit_drop_at(port, pressure);
    }
    if (conduits.has_impermeable_parts()) {
        ground_floating_parts(network);
    }
    const Field change =
        solver.solve(network, std::move(residual), dissipated_power(conduits, pressure), {.is_rough = true});
    parallel_for(network.size(), [&](std::size_t tet) { pressure[tet] += change[tet]; });
    return dissipated_power(conduits, pressure);
}

}  // namespace mldpm
