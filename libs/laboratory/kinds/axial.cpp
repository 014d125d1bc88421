// Tension and compression along z. With confinement, these are the triaxial tests.
#include <algorithm>
#include <numbers>
#include <numeric>

#include "case/elasticity.h"
#include "core/error.h"
#include "laboratory/parts.h"

namespace mldpm {
namespace {

/// Roughly what the built-in shale's lattice bears in compression.
double compressive_strength(double shear_strength, double confinement) {
    return 4 * shear_strength + 12 * confinement;
}

/// What a core bears beyond its confinement before a plane right through it slips (Jaeger 1960).
double slip_strength(const Joint& joint, double confinement) {
    constexpr double degree = std::numbers::pi / 180;
    const double dip = degree * joint.dip;
    const double friction = friction_of(joint);
    const double excess_shear = std::cos(dip) * (std::sin(dip) - friction * std::cos(dip));
    return excess_shear > 0 && !joint.radius ? (joint.cohesion + friction * confinement) / excess_shear
                                             : HUGE_VAL;
}

/// Laboratories lubricate only short specimens. A tall core between sliding ends falls apart past its peak.
bool is_tall(double width, double depth, double height) {
    return height >= (1.5 - 1e-9) * std::max(width, depth);
}

/// The blocks on either side of a joint or a weak layer must move sideways, or the ends add to its strength.
/// An imported specimen's size is not known until it is run.
std::optional<Value> usual_ends(const Case& so_far) {
    if (!so_far.joints.empty() || !so_far.bedding.empty()) {
        return "sliding";
    }
    const auto [width, depth, height] = stated_size(so_far.specimen);
    return height == 0 ? std::nullopt
                       : std::optional<Value>(is_tall(width, depth, height) ? "platens" : "sliding");
}

/// Friction keeps the ends from spreading, so a laboratory takes the elastic constants from the middle.
void add_mid_height_gauges(Rig& rig, const Exterior& exterior) {
    rig.gauges.push_back({mid_height::axial_strain, "", exterior.strain_at_mid_height(2)});
    rig.gauges.push_back({mid_height::lateral_strain, "",
                          (exterior.strain_at_mid_height(0) + exterior.strain_at_mid_height(1)).times(0.5)});
}

/// The wall closes on the seated specimen, so the confinement is only the stress that the test starts from.
void add_rigid_wall(Rig& rig, const Case& resolved, const Exterior& exterior) {
    const auto changes_pressure = [](const StageTable& table) {
        return table.effective_confinement || table.confining_pressure || table.intermediate_confinement;
    };
    if (std::ranges::any_of(resolved.stages, changes_pressure)) {
        throw InputError(
            "a stage changes the confinement, which cannot act through test.wall = \"rigid\".\n  Give the "
            "first confinement in [test] alone, or set test.wall = \"confined\".");
    }
    rig.supports.push_back({"wall", {{1, 0, 0}, exterior.nodes(on_part(Part::wall)), Grip{{true, true}}}});
    std::erase(rig.traits, trait::strength);
    std::erase(rig.traits, trait::triaxial_compression);
    std::ranges::replace(rig.traits, std::string(trait::uniform_axial_stress), trait::uniaxial_strain);
}

template <bool tension>
void build_axial(Rig& rig, Case& resolved, const Exterior& exterior) {
    Test& test = resolved.test;
    const Solid& solid = rig.material.solid;
    const double mean_confinement = std::midpoint<double>(
        test.effective_confinement, test.intermediate_confinement.value_or(test.effective_confinement));
    const auto intact_strength = [&](double tensile_strength, double shear_strength) {
        return tension ? tensile_strength + test.effective_confinement
                       : compressive_strength(shear_strength, mean_confinement);
    };
    const auto peak_displacement = [&](double tensile_strength, double shear_strength) {
        return intact_strength(tensile_strength, shear_strength) / nominal_youngs_modulus(solid) * rig.height;
    };
    MovingEnd end{
        .support = "top",
        .peak_displacement = peak_displacement(rig.lowest_tensile_strength, rig.lowest_shear_strength),
        .gentle_start = 1,  // the elastic constants come from the first tenth of the test
        .sense = tension ? -1 : 1};

    // A plane that bears next to nothing must not make the test endless.
    const double least_peak =
        std::min(end.peak_displacement, peak_displacement(solid.tensile_strength, solid.shear_strength) / 20);
    for (const Joint& plane : rig.planes) {
        const double strength = tension ? plane.tensile_strength + test.effective_confinement
                                        : slip_strength(plane, test.effective_confinement);
        end.peak_displacement = std::clamp(strength / nominal_youngs_modulus(solid) * rig.height, least_peak,
                                           end.peak_displacement);
    }

    const Vec3 size = exterior.size();
    if (!test.ends.has_value()) {
        test.ends = is_tall(size.x, size.y, size.z) ? Ends::platens : Ends::sliding;
    }
    if (const Ends ends = test.ends; ends == Ends::platens) {
        confine(rig, resolved, exterior, on_part(Part::wall));
        support_ends(rig, exterior, Platen{test.static_friction, test.kinetic_friction, tension});
        end.covered_area = exterior.outline().top_area;
        rig.stages.front().stress = 0;
        // The platen takes longer to settle on a whole end, and the elastic constants show what is left.
        rig.seating_crossings = 24;
        if (is_tall(size.x, size.y, size.z)) {
            add_mid_height_gauges(rig, exterior);
        }
    } else {
        // The confinement stays on the ends, so the grips carry only what is added to it.
        confine(rig, resolved, exterior, everywhere);
        support_ends(rig, exterior,
                     ends == Ends::fixed    ? clamp
                     : ends == Ends::guided ? guide
                                            : sliding_grip);
    }
    if (test.wall.value_or(Wall::confined) == Wall::rigid) {
        add_rigid_wall(rig, resolved, exterior);
    }
    end.peak_force = end.peak_displacement / rig.height * nominal_youngs_modulus(solid) * rig.loaded_area;
    rig.moving_end = end;

    if (!test.displacement && !test.slip_past_peak && resolved.stages.empty()) {
        // A crack's stress falls by a factor of e over half this opening.
        const double softening = solid.characteristic_length * solid.tensile_strength / solid.normal_modulus;
        const double in_frame = 2 * intact_strength(solid.tensile_strength, solid.shear_strength) *
                                rig.loaded_area / test.frame_stiffness.value_or(HUGE_VAL);
        test.displacement = rounded_up(
            in_frame +
            std::min(4 * peak_displacement(solid.tensile_strength, solid.shear_strength) + 2 * softening,
                     rig.height / 10));
        if (test.sample_at && !test.sample_at->empty()) {
            test.displacement = std::max(*test.displacement, test.sample_at->back());
        }
    }
}

template <bool tension>
Kind axial_test(std::string_view name) {
    return {
        {name, joined({confinement_keys, through_flow_keys, moving_end_keys, platen_keys, {"test.ends"}})},
        {trait::strength, trait::uniform_axial_stress, trait::through_flow},
        build_axial<tension>};
}

}  // namespace

Kind tension_test() {
    return axial_test<true>("tension");
}

Kind compression_test() {
    Kind kind = axial_test<false>("compression");
    kind.keys.keys.emplace_back("test.wall");
    kind.keys.defaults = {
        {"specimen.height",
         by_rule("twice the diameter",
                 [](const Case& c) { return std::optional<Value>(2 * c.specimen.diameter); })},
        {"test.ends",
         by_rule("platens if the specimen is at least 1.5 times as high as wide and has no joint or bedding",
                 usual_ends)},
        {"solver.law_tolerance", lazy_if_quasi_static()}};
    kind.traits.emplace_back(trait::triaxial_compression);
    kind.keys.also_called = {"triax", "uniaxial", "unconfined", "ucs", "oedomet"};
    kind.keys.hint =
        "It is uniaxial, or with test.effective_confinement triaxial. A rigid test.wall gives uniaxial "
        "strain.";
    return kind;
}

}  // namespace mldpm
