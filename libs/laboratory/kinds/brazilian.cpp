// The Brazilian test: a disc between two flat platens, pressed along y until it splits on that diameter.
#include <algorithm>
#include <numbers>

#include "core/error.h"
#include "laboratory/parts.h"

namespace mldpm {
namespace {

/// A platen can come to touch the wall up to this share of the radius to either side.
constexpr double widest_contact = 0.4;
/// The radius of the strain gauges at the centre, as a share of the disc's.
constexpr double gauge_radius = 0.2;

/// The platen that presses along `direction`. It starts on the outermost node, and meets the others as it
/// travels.
Support platen(const Exterior& exterior, const Circle& disc, Vec3 direction, const Test& test) {
    const auto height_of = [&](Vec3 position) { return -dot(position - disc.centre, direction); };
    std::vector<Support::Node> nodes = exterior.nodes([&](const Triangle& triangle, Vec3 position) {
        return triangle.part == Part::wall && height_of(position) > 0 &&
               std::abs(position.x - disc.centre.x) < widest_contact * disc.diameter / 2;
    });
    double face = 0;
    for (const Support::Node& node : nodes) {
        face = std::max(face, height_of(exterior.mesh().nodes[node.node]));
    }
    for (Support::Node& node : nodes) {
        node.gap = face - height_of(exterior.mesh().nodes[node.node]);
    }
    return {direction, nodes, Platen{test.static_friction, test.kinetic_friction}};
}

void build(Rig& rig, Case& resolved, const Exterior& exterior) {
    const std::optional<Circle> disc = wall_circle(exterior.mesh(), exterior.triangles(), false);
    if (!disc || exterior.crossings(disc->centre, 2, {}).empty()) {
        throw InputError(
            "test.kind = \"brazilian\" needs a solid round disc about z, which this specimen.shape = \"{}\" "
            "is "
            "not.\n  Make the mesh with specimen.shape = \"cylinder\", about half as high as it is wide.",
            resolved.specimen.shape);
    }
    rig.supports = {{"upper", platen(exterior, *disc, {0, -1, 0}, resolved.test)},
                    {"lower", platen(exterior, *disc, {0, 1, 0}, resolved.test)}};
    rig.loaded_area = std::numbers::pi / 2 * disc->diameter * rig.height;

    const double radius = std::max(gauge_radius * disc->diameter / 2, 1.5 * exterior.node_spacing());
    rig.gauges.push_back({"centre_strain_x", "", exterior.strain_near(disc->centre, radius, 0)});
    rig.gauges.push_back({"centre_strain_y", "", exterior.strain_near(disc->centre, radius, 1)});

    const double strain =
        weakest(resolved, &Solid::tensile_strength) / nominal_youngs_modulus(resolved.solid);
    rig.moving_end = {
        .support = "upper", .peak_displacement = 10 * strain * disc->diameter, .final_share = 0.7};
}

}  // namespace

Kind brazilian_test() {
    return {{.name = "brazilian",
             .keys = joined({moving_end_keys, platen_keys}),
             .also_called = {"split", "indirect", "diametr"},
             .hint = "It splits a disc between two platens."},
            {trait::strength, trait::splitting},
            build};
}

}  // namespace mldpm
