// Terzaghi's oedometer: a load on the top of a specimen that cannot spread, and drains through the top alone.
#include <algorithm>

#include "core/error.h"
#include "laboratory/rig.h"

namespace mldpm {

void rig_consolidation(Rig& rig, Case& resolved, const Exterior& exterior) {
    Test& test = resolved.test;
    const Solid& solid = resolved.solid;
    const Pores& pores = resolved.pores;
    rig.control = Control::held_load;
    rig.loading.loads = exterior.unit_pressure([](Part part, Vec3) { return part == Part::top; });
    rig.loading.rollers = exterior.rollers();
    rig.seating = rig.loading;
    rig.seated_undrained = true;
    std::ranges::replace(rig.sides, Side::outlet, Side::sealed);
    rig.load_point = settlement(exterior);

    rig.seated_pressure = rig.final_pressure = test.load.value_or(solid.tensile_strength / 10);
    test.load = rig.final_pressure;
    if (!test.duration) {
        if (pores.permeability == 0) {
            throw InputError(
                "with pores.permeability = 0 the specimen never consolidates.\n  Raise it, or set "
                "test.duration.");
        }
        // A time factor of 1, when 93 % of the excess pressure has gone.
        const double oedometric_modulus = solid.normal_modulus * (3 + 2 * solid.shear_coupling) / 5;
        const double storage =
            1 / pores.biot_modulus + pores.biot_coefficient * pores.biot_coefficient / oedometric_modulus;
        test.duration = rig.height * rig.height * storage * resolved.fluid.viscosity / pores.permeability;
    }
}

}  // namespace mldpm
