#include "case/run_memory.h"

#include <algorithm>

namespace mldpm {

double run_memory(const Case& resolved, double facets) {
    // The program with its libraries, and then the bytes of each facet. Every run has a flow lattice, to find
    // its permeability with, and needs a second one if its own water does not pass from end to end.
    constexpr double program = 20e6, solid = 79, flow_lattice = 27, undrained = 18, compaction = 7,
                     added_strain = 5, lazy_law = 4;
    const bool compacts = resolved.solid.compressive_yield_strength ||
                          std::ranges::any_of(resolved.bedding, [](const Bedding& layers) {
                              return layers.solid.compressive_yield_strength.has_value();
                          });
    const Drainage drainage = resolved.test.drainage;
    const bool has_other_ports = drainage == Drainage::undrained ||
                                 (drainage == Drainage::drained && !resolved.test.inlet_pressure.has_value());
    return program +
           facets * (solid + flow_lattice * (has_other_ports ? 2 : 1) +
                     (drainage == Drainage::undrained ? undrained : 0) + (compacts ? compaction : 0) +
                     (resolved.solid.youngs_modulus ? added_strain : 0) +
                     (resolved.solver.law_tolerance > 0 ? lazy_law : 0));
}

}  // namespace mldpm
