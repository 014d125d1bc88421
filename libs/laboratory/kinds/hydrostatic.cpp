// A pressure on the whole surface that rises steadily.
#include "case/elasticity.h"
#include "laboratory/parts.h"

namespace mldpm {
namespace {

void build_hydrostatic(Rig& rig, Case& resolved, const Exterior& exterior) {
    Test& test = resolved.test;
    const Solid& solid = rig.material.solid;
    confine(rig, resolved, exterior, everywhere);
    rig.main_pressure = actuator::confinement;
    rig.load_point = exterior.elongation().times(-1);

    const double balanced = rig.balanced_pressure(rig.stages.front());
    const double load = test.load.value_or(balanced + test.effective_confinement + solid.tensile_strength);
    const double wave_crossing = rig.height / nominal_wave_speed(solid);
    test.load = load;
    test.duration =
        test.duration.value_or(resolved.solver.inertia == Inertia::dynamic ? 50 * wave_crossing : 60);
    rig.stages.push_back({.stress = load, .duration = test.duration});
}

}  // namespace

Kind hydrostatic_test() {
    return {{"hydrostatic", joined({confinement_keys, through_flow_keys, {"test.load", "test.duration"}})},
            {trait::all_round_pressure, trait::through_flow},
            build_hydrostatic};
}

}  // namespace mldpm
