// Hydraulic fracturing in the laboratory: a pump fills the bore of a confined ring, or of a block under
// unequal stresses.
#include <numbers>

#include "case/elasticity.h"
#include "core/error.h"
#include "laboratory/parts.h"

namespace mldpm {
namespace {

using std::numbers::pi;

/// The pressure on the ends of the specimen, less the balanced pore pressure.
constexpr const char* axial = "axial_confinement";

/// A ring's is a quarter of its diameter. A block's is an eighth of its shorter side, which disturbs the
/// stresses at its faces by only a few per cent.
std::optional<Value> usual_bore(const Case& so_far) {
    const Specimen& specimen = so_far.specimen;
    return specimen.shape == "box" ? std::min(specimen.size[0], specimen.size[1]) / 8 : specimen.diameter / 4;
}

/// What the pump has to do until the default test is over.
struct Demand {
    double rise = 0;          ///< of the bore's pressure, at most
    double crack_volume = 0;  ///< that it must fill besides
};

/// A ring bursts at the latest once its whole wall carries its strength.
Demand demand_of_ring(const Rig& rig, const Test& test, double inner, double outer) {
    return {(rig.material.solid.tensile_strength * (outer - inner) + test.effective_confinement * outer) /
            inner};
}

/// A block breaks down above Hubbert and Willis's (1957) pressure, the more so the smaller its bore. Its
/// crack should then reach about half way to the faces.
Demand demand_of_block(const Rig& rig, const Test& test, double inner, double outer) {
    const Solid& solid = rig.material.solid;
    const double across = test.effective_confinement, along = test.intermediate_confinement.value_or(across);
    const double least = std::min(across, along), modulus = nominal_youngs_modulus(solid);
    const double toughness =
        solid.tensile_strength * std::sqrt(solid.characteristic_length * modulus / solid.normal_modulus);
    const double to_start = std::max(3 * least - std::max(across, along), least) + solid.tensile_strength +
                            toughness / std::sqrt(pi * inner) / 2;
    const double reach = (inner + outer) / 2;
    return {to_start, 2 * toughness * std::sqrt(pi * reach) * reach * rig.height / modulus};
}

/// Chooses the rate and the duration that the user has left open.
void plan_pumping(Rig& rig, Case& resolved, double inner, double outer) {
    Test& test = resolved.test;
    const auto [rise, crack_volume] =
        (rig.diameter ? demand_of_ring : demand_of_block)(rig, test, inner, outer);
    // The bore as a tank with a leak. A ring's pores fill too, at most to the bore's pressure.
    const EquationOfState fluid(resolved.fluid);
    const Pores& pores = rig.material.pores;
    const double start = test.outlet_pressure, bore_volume = pi * inner * inner * rig.height;
    const double wetted = rig.diameter ? rig.end_area * rig.height / 2 : 3 * bore_volume;
    const double leak = 2 * pi * rig.height * pores.permeability * fluid.mobility(start, start + rise) /
                        std::log(outer / inner);
    const Vessel tank{.open = rig.ports.volumes[Side::inlet],
                      .pores = pores.porosity * wetted,
                      .give = fluid.give(pores) * wetted +
                              3 * bore_volume / nominal_youngs_modulus(rig.material.solid) +
                              crack_volume / rise};
    const double storage = (fluid.content(tank, start + rise) - fluid.content(tank, start)) / rise;

    constexpr double longest_filling = 60;
    const double rate = test.flow_rate.value_or(rise * std::max(10 * leak, storage / longest_filling));
    test.flow_rate = rate;
    // A pump that the leak nearly keeps up with is run until the pressure is steady.
    const double lost = std::min(leak * rise / rate, 0.99);
    const double filling = lost > 0 ? -storage / leak * std::log1p(-lost) : storage * rise / rate;
    rig.ports.volume_to_pump = rate * filling;
    // A block's crack runs within a small part of the time, so no estimate could stop it short of the faces.
    if (!test.duration && !test.fracture_length && resolved.stages.empty()) {
        (rig.diameter ? test.duration : test.fracture_length) = rig.diameter ? filling : outer;
    }
    rig.stages.front().setpoints[actuator::pump] = rate;
    rig.stages.push_back({.fracture_length = test.fracture_length, .duration = test.duration});
}

/// The ends bear the axial confinement. Without one they are seated under the mean of the other two, and then
/// held.
void load_ends(Rig& rig, const Test& test, const Exterior& exterior) {
    Setpoints& seating = rig.stages.front().setpoints;
    seating[axial] = test.axial_confinement.value_or(
        (seating.at(actuator::confinement) + seating.at(actuator::intermediate)) / 2);
    rig.pressures.push_back({axial, exterior.pressure(std::not_fn(on_part(Part::wall)))});
    if (!test.axial_confinement) {
        support_ends(rig, exterior, sliding_grip);
    }
}

/// The enlarged grains would steer a crack that had to run among them.
void check_fine_zone(const Case& resolved) {
    const std::optional<Axis>& normal = resolved.grains.fine_normal;
    const Test& test = resolved.test;
    const double excess =
        test.effective_confinement - test.intermediate_confinement.value_or(test.effective_confinement);
    if (normal && excess != 0 && (excess > 0) != (normal == Axis::y)) {
        throw InputError(
            "the crack will open along {0}, where the stress is least, but the mesh's fine zone lies across "
            "that crack.\n"
            "  Make the mesh again with these stresses, or with grains.fine_normal = \"{0}\".",
            excess > 0 ? 'y' : 'x');
    }
}

void build_injection(Rig& rig, Case& resolved, const Exterior& exterior) {
    const Specimen& specimen = resolved.specimen;
    if (specimen.bore_diameter == 0 || (specimen.shape != "box" && !rig.diameter)) {
        throw InputError(
            "test.kind = \"injection\" needs a round bore, and this specimen.shape = \"{}\" has none.\n"
            "  Make the mesh with specimen.shape = \"hollow-cylinder\", or a \"box\" with a "
            "specimen.bore_diameter.",
            specimen.shape);
    }
    check_fine_zone(resolved);
    Test& test = resolved.test;
    const double inner = specimen.bore_diameter / 2;
    const double outer = std::min(stated_size(specimen)[0], stated_size(specimen)[1]) / 2;
    const auto on_bore = [&](const Triangle& triangle, Vec3 position) {
        return triangle.part == Part::wall &&
               2 * std::hypot(position.x - rig.axis.x, position.y - rig.axis.y) < inner + outer;
    };
    confine(rig, resolved, exterior, [&](const Triangle& triangle, Vec3 position) {
        return triangle.part == Part::wall && !on_bore(triangle, position);
    });
    rig.pressures.push_back({actuator::bore, exterior.pressure(on_bore)});
    load_ends(rig, test, exterior);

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

    const double bore_volume = pi * inner * inner * rig.height;
    test.pump_volume = test.pump_volume.value_or(bore_volume);
    rig.ports.volumes[Side::inlet] = bore_volume + *test.pump_volume;
    plan_pumping(rig, resolved, inner, outer);
}

}  // namespace

Kind injection_test() {
    return {{.name = "injection",
             .keys = joined({confinement_keys,
                             {"test.axial_confinement", "test.outlet_pressure", "test.duration",
                              "test.flow_rate", "test.pump_volume", "test.fracture_length"}}),
             .defaults = {{"specimen.bore_diameter",
                           by_rule("a quarter of the diameter, or an eighth of a box's shorter side",
                                   usual_bore)}},
             .needs_drainage = "Injected fluid leaves through the outer wall",
             .also_called = {"frac"},
             .hint = "It pumps fluid into the bore of a hollow cylinder or a box."},
            {trait::bore},
            build_injection};
}

}  // namespace mldpm
