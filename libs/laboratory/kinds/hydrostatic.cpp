// A pressure on the whole surface that rises steadily.
#include "laboratory/rig.h"

namespace mldpm {

void rig_hydrostatic(Rig& rig, Case& resolved, const Exterior& exterior) {
    Test& test = resolved.test;
    const Solid& solid = resolved.solid;
    rig.control = Control::rising_load;
    rig.loading.loads = exterior.unit_pressure(everywhere);
    rig.seating = rig.loading;
    rig.load_point = settlement(exterior);

    test.load = test.load.value_or(rig.balanced_pressure + rig.seated_pressure + solid.tensile_strength);
    rig.final_pressure = *test.load - rig.balanced_pressure;
    const double wave_crossing = rig.height / std::sqrt(nominal_youngs_modulus(solid) / solid.density);
    test.duration =
        test.duration.value_or(resolved.solver.inertia == Inertia::dynamic ? 50 * wave_crossing : 60);
}

}  // namespace mldpm
