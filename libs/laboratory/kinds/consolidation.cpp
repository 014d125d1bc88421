// Terzaghi's oedometer: a load on the top of a specimen that cannot spread, and drains through the top alone.
#include <algorithm>

#include "case/elasticity.h"
#include "core/error.h"
#include "laboratory/parts.h"

namespace mldpm {
namespace {

void build_consolidation(Rig& rig, Case& resolved, const Exterior& exterior) {
    Test& test = resolved.test;
    const Solid& solid = rig.material.solid;
    const Pores& pores = rig.material.pores;
    rig.main_pressure = "load";
    rig.pressures.push_back({rig.main_pressure, exterior.pressure(on_part(Part::top))});
    rig.rollers = exterior.rollers();
    rig.load_point = exterior.elongation().times(-1);
    rig.ports.seated_undrained = true;
    std::ranges::replace(rig.ports.sides, Side::outlet, Side::sealed);

    test.load = rig.stages.front().setpoints[rig.main_pressure] =
        test.load.value_or(solid.tensile_strength / 10);
    if (!test.duration && resolved.stages.empty()) {
        if (pores.permeability == 0) {
            throw InputError(
                "with pores.permeability = 0 the specimen never consolidates.\n  Raise it, or set "
                "test.duration.");
        }
        // A time factor of 1, when 93 % of the excess pressure has gone.
        const Elasticity rock = elasticity_of(solid);
        const double ratio = rock.poissons_ratio();
        const double oedometric_modulus =
            rock.youngs_modulus() * (1 - ratio) / ((1 + ratio) * (1 - 2 * ratio));
        const EquationOfState fluid(resolved.fluid);
        const double swelling = pores.biot_coefficient * pores.biot_coefficient / oedometric_modulus;
        const double storage =
            fluid.capacity({.pores = pores.porosity, .give = fluid.give(pores) + swelling}, 0);
        test.duration = rig.height * rig.height * storage / (fluid.mobility(0, 0) * pores.permeability);
    }
    rig.stages.push_back({.duration = test.duration});
}

}  // namespace

Kind consolidation_test() {
    return {{.name = "consolidation",
             .keys = {"test.load", "test.duration"},
             .needs_drainage = "Consolidation is the draining of a loaded specimen"},
            {trait::held_load},
            build_consolidation};
}

}  // namespace mldpm
