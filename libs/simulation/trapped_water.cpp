#include "simulation/trapped_water.h"

#include <algorithm>

namespace mldpm {

bool is_tight_while_loading(const Case& resolved, const Rig& rig) {
    const Drainage drainage = resolved.test.drainage;
    return drainage == Drainage::undrained || rig.ports.is_tight ||
           (drainage == Drainage::drained && resolved.solver.inertia == Inertia::dynamic &&
            resolved.solver.flow_scheme != FlowScheme::steady);
}

double trapped_water_modulus(const Rock& rock, const EquationOfState& fluid) {
    double stiffest_water = 0;
    for (const auto& [solid, pores, section] : rock.materials) {
        // b rather than b^2, because an opening crack takes up its whole volume in water.
        const double push = pores.biot_law == BiotLaw::damage ? 1 : pores.biot_coefficient;
        const double of_fluid = fluid.is_liquid() ? 0 : pores.porosity / fluid.highest_bulk_modulus();
        stiffest_water = std::max(stiffest_water, push / (fluid.give(pores) + of_fluid));
    }
    return stiffest_water;
}

}  // namespace mldpm
