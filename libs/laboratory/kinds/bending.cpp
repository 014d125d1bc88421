// Three-point bending: a beam along x, plain or notched, on two supports and pressed down at its middle.
#include <algorithm>

#include "case/elasticity.h"
#include "core/error.h"
#include "core/number.h"
#include "laboratory/parts.h"

namespace mldpm {
namespace {

/// Below this span over the depth, a beam carries its load as an arch does.
constexpr double least_slenderness = 2;

struct Beam {
    Vec3 base;  ///< the middle of its underside
    double length = 0, breadth = 0, depth = 0;
    double notch = 0, notch_width = 0;
    double span = 0;

    [[nodiscard]] double ligament() const { return depth - notch; }
};

/// The sizes come from the mesh, which may be imported. Throws InputError unless it is a box, whole or with a
/// notch up from the middle of its base.
Beam measure_beam(const Exterior& exterior, const Specimen& specimen) {
    const Vec3 size = exterior.size();
    Beam beam{exterior.centre() - Vec3{0, 0, size.z / 2}, size.x, size.y, size.z};
    const auto upright = exterior.crossings(beam.base, 2);
    if (!upright.empty() && upright.front().place > exterior.node_spacing() / 10) {
        beam.notch = upright.front().place;
        const auto level = exterior.crossings(beam.base + Vec3{0, 0, beam.notch / 100}, 0);
        const auto wall = std::ranges::upper_bound(level, 0.0, {}, &Exterior::Crossing::place);
        beam.notch_width = wall == level.end() ? 0 : 2 * wall->place;
    }
    const double volume = beam.breadth * (beam.length * beam.depth - beam.notch * beam.notch_width);
    if (upright.empty() || std::abs(mesh_volume(exterior.mesh()) / volume - 1) > 0.01) {
        throw InputError(
            "test.kind = \"bending\" needs a rectangular beam, which this specimen.shape = \"{}\" is not.\n  "
            "Make the mesh with specimen.shape = \"box\", longest along x.",
            specimen.shape);
    }
    return beam;
}

double find_span(Test& test, double length) {
    const double span = test.span.value_or(round_to_15_digits(0.9 * length));
    if (span > (1 + 1e-9) * length) {
        throw InputError(
            "test.span = {:.4g} mm is more than the beam's length along x, {:.4g} mm.\n  Shorten the span, "
            "or lengthen the first of specimen.size.",
            1e3 * span, 1e3 * length);
    }
    test.span = span;
    return span;
}

/// The nodes of the top or the base that a narrow bearing strip at `x` covers. It is a twentieth of the
/// depth wide, or as wide as it must be to have a node of every triangle that its middle line crosses.
std::vector<Support::Node> strip(const Exterior& exterior, Part face, double x) {
    double half_width = exterior.size().z / 40;
    for (const Triangle& triangle : exterior.triangles()) {
        double least = HUGE_VAL, most = -HUGE_VAL, nearest = HUGE_VAL;
        for (const Vec3 corner : triangle.corners) {
            const double offset = corner.x - x;
            least = std::min(least, offset);
            most = std::max(most, offset);
            nearest = std::min(nearest, std::abs(offset));
        }
        if (triangle.part == face && least <= 0 && most >= 0) {
            half_width = std::max(half_width, nearest);
        }
    }
    return exterior.nodes([&](const Triangle& triangle, Vec3 position) {
        return triangle.part == face && std::abs(position.x - x) <= half_width;
    });
}

/// The mean motion along `direction` of the front and the back, at an offset from the middle of the base.
Gauge on_both_sides(const Exterior& exterior, const Beam& beam, Vec3 offset, Vec3 direction) {
    const auto sides = exterior.crossings(beam.base + offset, 1, direction / 2);
    if (sides.empty()) {
        throw InputError(
            "the beam's edges are too rough or too round for its gauges.\n  Use a specimen with square "
            "edges.");
    }
    return sides.front().motion + sides.back().motion;
}

/// Across the notch's mouth. A plain beam may crack anywhere near its middle, so its gauge is as long as the
/// beam is deep.
Gauge crack_mouth_opening(const Exterior& exterior, const Beam& beam) {
    const double reach = (beam.notch > 0 ? beam.notch_width : std::min(beam.depth, beam.span)) / 2;
    return on_both_sides(exterior, beam, {reach, 0, 0}, {1, 0, 0}) +
           on_both_sides(exterior, beam, {-reach, 0, 0}, {-1, 0, 0});
}

/// How far the ligament's middle moves against the axis above the supports. That leaves out how far the
/// strips sink in.
Gauge deflection(const Exterior& exterior, const Beam& beam) {
    return on_both_sides(exterior, beam, {0, 0, beam.notch + beam.ligament() / 2}, {0, 0, -1}) +
           on_both_sides(exterior, beam, {-beam.span / 2, 0, beam.depth / 2}, {0, 0, 0.5}) +
           on_both_sides(exterior, beam, {beam.span / 2, 0, beam.depth / 2}, {0, 0, 0.5});
}

/// The load point's travel per force, times E b: bending, shear, the strips' sinking in, and roughly a notch.
double compliance(const Beam& beam) {
    const double slenderness = beam.span / beam.depth, cut = beam.notch / beam.ligament();
    return std::pow(slenderness, 3) / 4 + 0.7 * slenderness + 5 + 2.25 * std::pow(slenderness * cut, 2);
}

void build_bending(Rig& rig, Case& resolved, const Exterior& exterior) {
    Beam beam = measure_beam(exterior, resolved.specimen);
    if (beam.length < beam.breadth) {
        throw InputError(
            "the beam is longer along y than along x, and its supports lie along x.\n  Give its length first "
            "in specimen.size.");
    }
    beam.span = find_span(resolved.test, beam.length);
    if (const double gap = beam.notch_width + 4 * exterior.node_spacing(); beam.span < gap) {
        throw InputError("test.span = {:.4g} mm leaves the supports no room.\n  Give at least {:.2g} mm.",
                         1e3 * beam.span, 1e3 * rounded_up(gap));
    }
    // A notch is meant here, and is no fault of the specimen.
    std::erase(rig.warnings, std::exchange(rig.shape_note, ""));
    if (beam.span < least_slenderness * beam.depth) {
        rig.warnings.push_back(
            fmt::format("the span is only {:.2g} times the beam's depth, so a beam's formula does not give "
                        "its stress.\n  Make "
                        "the box longer along x, for a span of about four depths.",
                        beam.span / beam.depth));
    }

    // The supports roll, and the friction under the load keeps the beam in place.
    const Test& test = resolved.test;
    rig.supports = {
        {"load",
         {{0, 0, -1},
          strip(exterior, Part::top, beam.base.x),
          Platen{test.static_friction, test.kinetic_friction}}},
        {"left", {{0, 0, 1}, strip(exterior, Part::base, beam.base.x - beam.span / 2), Platen{}}},
        {"right", {{0, 0, 1}, strip(exterior, Part::base, beam.base.x + beam.span / 2), Platen{}}}};
    rig.gauges.push_back({"crack_mouth_opening", "m", crack_mouth_opening(exterior, beam)});
    rig.gauges.push_back({"deflection", "m", deflection(exterior, beam)});
    rig.loaded_area = 2 * beam.breadth * beam.depth * beam.depth / (3 * beam.span);
    rig.crack_area = beam.breadth * beam.ligament();

    // Half of the beam's mass swings on that compliance.
    rig.wave_path = std::max(rig.wave_path, std::sqrt(compliance(beam) * beam.length * beam.depth));
    // The ligament bears about 1.5 times the tensile strength, and has by then lost half its stiffness.
    const double force =
        1.5 * rig.lowest_tensile_strength * rig.loaded_area * std::pow(beam.ligament() / beam.depth, 2);
    const double at_peak =
        2 * force * compliance(beam) / (nominal_youngs_modulus(rig.material.solid) * beam.breadth);
    rig.moving_end = {
        .support = "load", .peak_displacement = at_peak, .peak_force = force, .gentle_start = 0.5};
    rig.breakage = {.force_share = 0.01,
                    .gauge = "deflection",
                    .opening = at_peak,
                    .travel = travel_in_a_bounce(rig, resolved)};
}

}  // namespace

Kind bending_test() {
    return {{.name = "bending",
             .keys = joined({moving_end_keys, platen_keys, {"test.span"}}),
             .also_called = {"bend", "beam", "flexur", "three-point", "3pb"},
             .hint = "It bends a box on two supports, with or without specimen.notch_depth."},
            {trait::strength, trait::bent_beam},
            build_bending};
}

}  // namespace mldpm
