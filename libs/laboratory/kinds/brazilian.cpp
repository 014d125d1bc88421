// The Brazilian test: a disc between two curved platens, pressed along y until it splits on that diameter.
#include <algorithm>
#include <numbers>

#include "case/elasticity.h"
#include "core/error.h"
#include "laboratory/parts.h"

namespace mldpm {
namespace {

/// The platens' radius over the disc's, as in the ISRM's suggested method of 1978.
constexpr double jaw_radius = 1.5;
/// A platen can come to touch the wall up to this share of the radius to either side.
constexpr double widest_contact = 0.4;
/// The radius of the strain gauges at the centre, as a share of the disc's. A smaller one feels single
/// grains, and a larger one how the strain falls off.
constexpr double gauge_radius = 0.25;

/// The platen that presses along `direction`. It starts on the nearest node, and meets the others as it
/// travels.
Support platen(const Exterior& exterior, const Circle& disc, Vec3 direction, const Test& test) {
    const auto height_of = [&](Vec3 position) { return -dot(position - disc.centre, direction); };
    const auto gap_at = [&](Vec3 position) {
        return -height_of(position) + std::sqrt(std::pow(jaw_radius * disc.diameter / 2, 2) -
                                                std::pow(position.x - disc.centre.x, 2));
    };
    std::vector<Support::Node> nodes = exterior.nodes([&](const Triangle& triangle, Vec3 position) {
        return triangle.part == Part::wall && height_of(position) > 0 &&
               std::abs(position.x - disc.centre.x) < widest_contact * disc.diameter / 2;
    });
    for (Support::Node& node : nodes) {
        node.gap = gap_at(exterior.mesh().nodes[node.node]);
    }
    const double least = global_minimum(nodes.size(), [&](std::size_t k) { return nodes[k].gap; }).value;
    for (Support::Node& node : nodes) {
        node.gap -= least;
    }
    return {direction, nodes, Platen{test.static_friction, test.kinetic_friction}};
}

void build_brazilian(Rig& rig, Case& resolved, const Exterior& exterior) {
    const std::optional<Circle> disc = wall_circle(exterior.triangles(), false);
    if (!disc || exterior.crossings(disc->centre, 2).empty()) {
        throw InputError(
            "test.kind = \"brazilian\" needs a solid round disc about z, which this specimen.shape = \"{}\" "
            "is not.\n  Make the mesh with specimen.shape = \"cylinder\", about half as high as it is wide.",
            resolved.specimen.shape);
    }
    rig.supports = {{"upper", platen(exterior, *disc, {0, -1, 0}, resolved.test)},
                    {"lower", platen(exterior, *disc, {0, 1, 0}, resolved.test)}};
    rig.loaded_area = std::numbers::pi / 2 * disc->diameter * rig.height;

    const double radius = std::max(gauge_radius * disc->diameter / 2, 1.5 * exterior.node_spacing());
    rig.gauges.push_back({"centre_strain_x", "", exterior.strain_near(disc->centre, radius, 0)});
    rig.gauges.push_back({"centre_strain_y", "", exterior.strain_near(disc->centre, radius, 1)});

    // The disc is soft at its contacts, so it moves as a whole.
    rig.wave_path = std::max(rig.wave_path, 2.5 * disc->diameter);
    const double strain = rig.lowest_tensile_strength / nominal_youngs_modulus(rig.material.solid);
    rig.moving_end = {.support = "upper",
                      .peak_displacement = 10 * strain * disc->diameter,
                      .peak_force = rig.lowest_tensile_strength * rig.loaded_area,
                      .gentle_start = 0.5};
    // An elastic disc widens by about 0.7 of that strain.
    rig.breakage = {.force_share = 0.95,
                    .gauge = "aperture",
                    .opening = 2 * strain * disc->diameter,
                    .travel = travel_in_a_bounce(rig, resolved),
                    .pieces_recover = true};
}

}  // namespace

Kind brazilian_test() {
    return {{.name = "brazilian",
             .keys = joined({moving_end_keys, platen_keys}),
             .also_called = {"split", "indirect", "diametr"},
             .hint = "It splits a disc between two platens."},
            {trait::strength, trait::splitting},
            build_brazilian};
}

}  // namespace mldpm
