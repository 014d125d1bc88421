// The triaxial direct-shear test of Frash et al.: two half-disc platens, one on each end and on opposite
// halves, shear the confined specimen along the plane between them.
#include <algorithm>

#include "case/elasticity.h"
#include "core/error.h"
#include "core/number.h"
#include "laboratory/parts.h"

namespace mldpm {
namespace {

/// The platens load only the edges of the shear plane, so the specimen is about this much more compliant
/// than one in uniform compression.
constexpr double compliance_factor = 5;
/// The slope of the peak stress against the confinement, as the paper measured it: about tan 62 degrees.
constexpr double strength_per_confinement = 2;

/// A crack opens by riding over its grains, so the paper's displacements grow in proportion to them.
double in_these_grains(double in_shale, const Case& so_far) {
    return round_to_15_digits(in_shale * so_far.grains.relative_size());
}

constexpr double usual_travel = 24e-6;

/// What a frame adds is not known until the specimen is measured.
std::optional<Value> usual_displacement(const Case& so_far) {
    if (so_far.test.frame_stiffness) {
        return std::nullopt;
    }
    return in_these_grains(usual_travel, so_far);
}

std::optional<Value> usual_samples(const Case& so_far) {
    if (so_far.test.frame_stiffness) {
        return std::nullopt;
    }
    return std::vector{in_these_grains(16e-6, so_far), in_these_grains(usual_travel, so_far)};
}

void build_direct_shear(Rig& rig, Case& resolved, const Exterior& exterior) {
    if (const std::string& shape = resolved.specimen.shape;
        resolved.specimen.bore_diameter > 0 || shape == "surface") {
        throw InputError(
            "test.kind = \"direct-shear\" does not suit specimen.shape = \"{}\": its platens and its stress "
            "assume a solid cylinder or box.\n  Set test.kind to another test, such as \"tension\" or "
            "\"compression\".",
            shape);
    }
    Test& test = resolved.test;
    const Solid& solid = rig.material.solid;
    const double middle = rig.axis.x;
    const auto covered = [&](const Triangle& triangle, Vec3 position) {
        return (triangle.part == Part::top && position.x < middle) ||
               (triangle.part == Part::base && position.x > middle);
    };
    confine(rig, resolved, exterior, std::not_fn(covered));
    support_ends(rig, exterior, Platen{test.static_friction, test.kinetic_friction}, covered);

    if (rig.diameter) {
        rig.loaded_area = *rig.diameter * rig.height;
    } else {
        const std::vector<double> cuts = find_outline(exterior.triangles(), 0).sections;
        rig.loaded_area = cuts[cuts.size() / 2];
    }
    // Enough to close the contacts, and too little to crack anything.
    rig.stages.front().stress = std::min(1e6, solid.tensile_strength / 24);

    // However strong its facets are in shear, the specimen fails once they split.
    const double cohesion = std::min(rig.lowest_shear_strength, 2 * solid.tensile_strength);
    double strength = cohesion + strength_per_confinement * test.effective_confinement;
    // A joint along the plane of shear slips sooner. One that bears next to nothing must not make the test
    // endless.
    const double least = strength / 10;
    for (const Joint& plane : rig.planes) {
        if (!plane.radius && std::abs(plane_normal(plane.dip, plane.strike).x) > 0.95) {
            strength =
                std::clamp(plane.cohesion + friction_of(plane) * test.effective_confinement, least, strength);
        }
    }
    rig.moving_end = {
        .support = "top",
        .peak_displacement = compliance_factor * strength / nominal_youngs_modulus(solid) * rig.height,
        .peak_force = strength * rig.loaded_area,
        .covered_area = (rig.diameter ? rig.end_area : exterior.outline().top_area) / 2};
    if (test.frame_stiffness && !test.displacement && !test.slip_past_peak && resolved.stages.empty()) {
        test.displacement = rounded_up(in_these_grains(usual_travel, resolved) +
                                       2 * rig.moving_end->peak_force / *test.frame_stiffness);
        if (test.sample_at && !test.sample_at->empty()) {
            test.displacement = std::max(*test.displacement, test.sample_at->back());
        }
    }
}

}  // namespace

Kind direct_shear_test() {
    return {
        {.name = "direct-shear",
         .keys = joined({confinement_keys, through_flow_keys, moving_end_keys, platen_keys}),
         .defaults = {{"test.effective_confinement", fixed("2.8 MPa")},
                      {"solver.law_tolerance", lazy_if_quasi_static()},
                      {"test.inlet_pressure", fixed("1.5 MPa")},
                      {"test.outlet_pressure", fixed("0.5 MPa")},
                      {"test.displacement", by_rule("24 um x min_diameter / 15 um", usual_displacement)},
                      {"test.sample_at", by_rule("[16 um, 24 um] x min_diameter / 15 um", usual_samples)}}},
        {trait::strength, trait::shear_band, trait::through_flow},
        build_direct_shear};
}

}  // namespace mldpm
