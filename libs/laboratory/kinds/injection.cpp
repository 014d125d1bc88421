// Hydraulic fracturing in the laboratory: a pump fills the bore of a confined hollow cylinder at a steady
// rate.
#include <numbers>

#include "core/error.h"
#include "laboratory/rig.h"

namespace mldpm {
namespace {

/// Chooses the rate and the duration that the user has left open, from an upper bound on the breakdown
/// pressure.
void plan_pumping(const Rig& rig, Case& resolved, double inner, double outer) {
    Test& test = resolved.test;
    // At this rise of pressure, the whole wall carries its strength.
    const double rise =
        (resolved.solid.tensile_strength * (outer - inner) + test.effective_confinement * outer) / inner;
    // The bore as a tank with a leak. The pores fill too, at most to the bore's pressure.
    const double leak = 2 * std::numbers::pi * rig.height * resolved.pores.permeability /
                        (resolved.fluid.viscosity * std::log(outer / inner));
    const double storage =
        rig.bore_volume / resolved.fluid.bulk_modulus +
        rig.end_area * rig.height / resolved.pores.biot_modulus / 2 +
        3 * std::numbers::pi * inner * inner * rig.height / nominal_youngs_modulus(resolved.solid);

    constexpr double longest_filling = 60;
    const double rate = test.flow_rate.value_or(rise * std::max(10 * leak, storage / longest_filling));
    test.flow_rate = rate;
    // A pump that the leak nearly keeps up with is run until the pressure is steady.
    const double lost = std::min(leak * rise / rate, 0.99);
    const double filling = lost > 0 ? -storage / leak * std::log1p(-lost) : storage * rise / rate;
    test.duration = test.duration.value_or(filling);
}

}  // namespace

void rig_injection(Rig& rig, Case& resolved, const Exterior& exterior) {
    if (resolved.specimen.shape != "hollow-cylinder") {
        throw InputError(
            "test.kind = \"injection\" needs a bore, and specimen.shape = \"{}\" has none.\n"
            "  Make the mesh with specimen.shape = \"hollow-cylinder\".",
            resolved.specimen.shape);
    }
    Test& test = resolved.test;
    const double inner = resolved.specimen.bore_diameter / 2;
    const double outer = resolved.specimen.diameter / 2;
    const auto on_bore = [&](Part part, Vec3 position) {
        return part == Part::wall && 2 * std::hypot(position.x, position.y) < inner + outer;
    };

    rig.control = Control::pumped;
    rig.seating.loads =
        exterior.unit_pressure([&](Part part, Vec3 position) { return !on_bore(part, position); });
    rig.seating.bore_loads = exterior.unit_pressure(on_bore);
    rig.loading = rig.seating;
    rig.loading.gripped = exterior.end_nodes(everywhere);
    rig.balanced_pressure = resolved.pores.biot_coefficient * test.outlet_pressure;

    rig.sides.clear();
    rig.loaded_area = 0;
    for (const Triangle& triangle : exterior.triangles()) {
        const bool bore = on_bore(triangle.part, triangle.centre);
        rig.sides.push_back(bore ? Side::bore : triangle.part == Part::wall ? Side::outlet : Side::sealed);
        rig.loaded_area += bore ? norm(triangle.outward) : 0;
    }
    for (const NodeLoad& load : rig.loading.bore_loads) {
        rig.load_point.terms.push_back({load.node, load.force / rig.loaded_area});
    }

    const double bore_volume = std::numbers::pi * inner * inner * rig.height;
    test.pump_volume = test.pump_volume.value_or(bore_volume);
    rig.bore_volume = bore_volume + *test.pump_volume;
    plan_pumping(rig, resolved, inner, outer);
}

}  // namespace mldpm
