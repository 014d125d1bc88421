// Hydraulic fracturing in the laboratory: a pump fills the bore of a confined hollow cylinder at a steady
// rate.
#include <numbers>

#include "case/elasticity.h"
#include "core/error.h"
#include "laboratory/parts.h"

namespace mldpm {
namespace {

/// Chooses the rate and the duration that the user has left open, from an upper bound on the breakdown
/// pressure.
void plan_pumping(Rig& rig, Case& resolved, double inner, double outer) {
    Test& test = resolved.test;
    // At this rise of pressure, the whole wall carries its strength.
    const double rise =
        (rig.material.solid.tensile_strength * (outer - inner) + test.effective_confinement * outer) / inner;
    // The bore as a tank with a leak. The pores fill too, at most to the bore's pressure.
    const EquationOfState fluid(resolved.fluid);
    const Pores& pores = rig.material.pores;
    const double start = test.outlet_pressure, volume = rig.end_area * rig.height;
    const double leak = 2 * std::numbers::pi * rig.height * pores.permeability *
                        fluid.mobility(start, start + rise) / std::log(outer / inner);
    const Vessel tank{
        .open = rig.ports.volumes[Side::inlet],
        .pores = pores.porosity * volume / 2,
        .give = fluid.give(pores) * volume / 2 + 3 * std::numbers::pi * inner * inner * rig.height /
                                                     nominal_youngs_modulus(rig.material.solid)};
    const double storage = (fluid.content(tank, start + rise) - fluid.content(tank, start)) / rise;

    constexpr double longest_filling = 60;
    const double rate = test.flow_rate.value_or(rise * std::max(10 * leak, storage / longest_filling));
    test.flow_rate = rate;
    // A pump that the leak nearly keeps up with is run until the pressure is steady.
    const double lost = std::min(leak * rise / rate, 0.99);
    const double filling = lost > 0 ? -storage / leak * std::log1p(-lost) : storage * rise / rate;
    test.duration = test.duration.value_or(filling);
    rig.stages.front().setpoints[actuator::pump] = rate;
    rig.stages.push_back({.duration = test.duration});
}

void build_injection(Rig& rig, Case& resolved, const Exterior& exterior) {
    if (resolved.specimen.shape != "hollow-cylinder" || !rig.diameter) {
        throw InputError(
            "test.kind = \"injection\" needs a round bore, and this specimen.shape = \"{}\" has none.\n"
            "  Make the mesh with specimen.shape = \"hollow-cylinder\".",
            resolved.specimen.shape);
    }
    Test& test = resolved.test;
    const double inner = resolved.specimen.bore_diameter / 2;
    const double outer = resolved.specimen.diameter / 2;
    const auto on_bore = [&](const Triangle& triangle, Vec3 position) {
        return triangle.part == Part::wall &&
               2 * std::hypot(position.x - rig.axis.x, position.y - rig.axis.y) < inner + outer;
    };
    confine(rig, resolved, exterior, std::not_fn(on_bore));
    rig.pressures.push_back({actuator::bore, exterior.pressure(on_bore)});
    support_ends(rig, exterior, sliding_grip);

    // The pores and the bore start at the outlet's pressure.
    rig.ports.inlet_weight = 0;
    Stage& seating = rig.stages.front();
    seating.setpoints[actuator::bore] = test.outlet_pressure - rig.balanced_pressure(seating);
    rig.ports.is_tight = true;
    rig.ports.sides.clear();
    rig.loaded_area = 0;
    for (const Triangle& triangle : exterior.triangles()) {
        const bool bore = on_bore(triangle, triangle.centre);
        rig.ports.sides.push_back(bore                          ? Side::inlet
                                  : triangle.part == Part::wall ? Side::outlet
                                                                : Side::sealed);
        rig.loaded_area += bore ? norm(triangle.outward) : 0;
    }
    rig.main_pressure = actuator::bore;
    rig.ports.bore_expansion = exterior.swept_volume(on_bore).times(-1);
    rig.load_point = rig.ports.bore_expansion.times(1 / rig.loaded_area);

    const double bore_volume = std::numbers::pi * inner * inner * rig.height;
    test.pump_volume = test.pump_volume.value_or(bore_volume);
    rig.ports.volumes[Side::inlet] = bore_volume + *test.pump_volume;
    plan_pumping(rig, resolved, inner, outer);
}

}  // namespace

Kind injection_test() {
    return {{.name = "injection",
             .keys = {"test.effective_confinement", "test.confining_pressure", "test.outlet_pressure",
                      "test.duration", "test.flow_rate", "test.pump_volume"},
             .needs_drainage = "Injected fluid leaves through the outer wall"},
            {trait::bore},
            build_injection};
}

}  // namespace mldpm
