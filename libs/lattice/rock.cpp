#include "lattice/rock.h"

#include <algorithm>
#include <numbers>

#include "core/global.h"
#include "lattice/tessellation.h"

namespace mldpm {
namespace {

/// An edge is in a layer if its midpoint is, or if it crosses the layer's middle. So even a layer thinner
/// than a cell is a plane of weakness without gaps. The layers' offset counts from `centre`.
std::function<bool(Vec3, Vec3)> in_layers(const Bedding& bedding, Vec3 centre) {
    const Vec3 normal = plane_normal(bedding.dip, bedding.strike);
    // A point's level is a whole number on the middle of each layer.
    const Vec3 levels_per_metre = normal / bedding.spacing;
    const double origin = (dot(normal, centre) + bedding.offset) / bedding.spacing;
    const double half_thickness = bedding.thickness / bedding.spacing / 2;
    return [=](Vec3 first, Vec3 second) {
        const double from = dot(levels_per_metre, first) - origin,
                     to = dot(levels_per_metre, second) - origin;
        return std::floor(from) != std::floor(to) ||
               std::abs(std::remainder((from + to) / 2, 1)) <= half_thickness;
    };
}

/// The smooth planes in the middle of a family's layers, if those are weaker than the host between them. A
/// cut edge bears less along its plane, so closely spaced layers get one only in every few.
std::optional<Joint> planes_in(const Bedding& layers, const Case& resolved) {
    const Solid &own = layers.solid, &host = resolved.solid;
    if (layers.thickness >= layers.spacing ||
        (own.tensile_strength >= host.tensile_strength && own.shear_strength >= host.shear_strength &&
         own.friction >= host.friction)) {
        return std::nullopt;
    }
    const double angle = std::atan(own.friction) * 180 / std::numbers::pi;
    return Joint{.dip = layers.dip,
                 .strike = layers.strike,
                 .offset = layers.offset,
                 .spacing = layers.spacing * std::ceil(least_plane_spacing(resolved.grains) / layers.spacing),
                 .friction_angle = angle,
                 .residual_friction_angle = angle,
                 .weakening_slip = 3 * resolved.grains.min_diameter,
                 .cohesion = own.shear_strength,
                 .tensile_strength = own.tensile_strength,
                 .closure_stress = host.tensile_strength};
}

/// How many times softer than the rock's facets a joint's are. The stress would scatter widely between stiff
/// ones, and open some. So they make up what the joint's own closure lacks of the compliance of four edges.
double softness_of(const Joint& joint, const Case& resolved) {
    const double of_edge = 2 * resolved.grains.min_diameter / resolved.solid.normal_modulus;
    const double when_half_closed = joint.max_closure / (4 * joint.closure_stress);
    return std::max(4 - when_half_closed / of_edge, 1.0);
}

/// The softer facets still lose their strength over the rock's opening, unless they would then snap back.
void soften(Solid& solid, double softness, const Grains& grains) {
    const double shortest =
        2 * std::max(grains.longest_edge(), 3 * grains.surface_spacing) * grains.largest_scale.value_or(1);
    solid.normal_modulus /= softness;
    solid.characteristic_length =
        std::max(solid.characteristic_length / softness, std::min(solid.characteristic_length, shortest));
}

}  // namespace

Rock::Rock(const Material& material, const Mesh& mesh, const Edges& edges)
    : materials{material},
      of_edge(edges.second.size()),
      of_tet(mesh.tets.size()),
      of_cell(mesh.nodes.size()) {}

void Rock::fill(const Material& material, const Mesh& mesh, const Edges& edges,
                const std::function<bool(Vec3, Vec3)>& holds) {
    const auto number = static_cast<std::uint8_t>(materials.size());
    materials.push_back(material);
    const auto assign = [&](std::uint8_t& entry, Vec3 first, Vec3 second) {
        entry = holds(first, second) ? number : entry;
    };
    parallel_for(mesh.nodes.size(),
                 [&](std::size_t node) { assign(of_cell[node], mesh.nodes[node], mesh.nodes[node]); });
    parallel_for(of_edge.empty() ? 0 : mesh.nodes.size(), [&](std::size_t node) {
        for (Index edge = edges.start[node]; edge < edges.start[node + 1]; ++edge) {
            assign(of_edge[edge], mesh.nodes[node], mesh.nodes[edges.second[edge]]);
        }
    });
    parallel_for(mesh.tets.size(), [&](std::size_t tet) {
        const auto [i, j, k, l] = mesh.tets[tet];
        const Vec3 centroid = (mesh.nodes[i] + mesh.nodes[j] + mesh.nodes[k] + mesh.nodes[l]) / 4;
        assign(of_tet[tet], centroid, centroid);
    });
}

void Rock::cut(const Joint& joint, Material walls, Vec3 centre, const Mesh& mesh, const Edges& edges) {
    // With this shear stiffness, a joint that holds is about as stiff as the edges that it replaces.
    constexpr double shear_coupling = 0.4;
    // The plane is moved by this share of the way to a corner, so that it passes through none by symmetry.
    constexpr double nudge = 1e-7;
    const Solid rock = walls.solid;
    walls.solid = {.normal_modulus = rock.normal_modulus,
                   .shear_coupling = shear_coupling,
                   .tensile_strength = rock.tensile_strength,
                   .shear_strength = rock.shear_strength,
                   .characteristic_length = rock.characteristic_length,
                   .density = rock.density,
                   .law = "joint",
                   .joint = joint};
    const Vec3 normal = plane_normal(joint.dip, joint.strike);
    const Plane& plane = planes.all.emplace_back(
        Plane{normal, centre + (joint.offset + nudge * norm(bounds(mesh).high - centre)) * normal,
              joint.spacing, joint.radius, static_cast<std::uint8_t>(materials.size())});
    materials.push_back(std::move(walls));
    planes.reached.resize(mesh.tets.size());
    parallel_for(mesh.tets.size(), [&](std::size_t tet) {
        for (const auto& [i, j] : tet_edges) {
            planes.reached[tet] |=
                plane.cuts(mesh.nodes[mesh.tets[tet][i]], mesh.nodes[mesh.tets[tet][j]]) ? 1 : 0;
        }
    });
    for (std::size_t node = 0; node + 1 < edges.start.size(); ++node) {
        for (Index edge = edges.start[node]; edge < edges.start[node + 1]; ++edge) {
            if (plane.cuts(mesh.nodes[node], mesh.nodes[edges.second[edge]])) {
                of_edge[edge] = plane.material;
            }
        }
    }
}

double Rock::lowest(double Solid::*constant) const {
    return std::ranges::min(materials, {}, [&](const Material& each) { return each.solid.*constant; }).solid.*
           constant;
}

double Rock::highest(double Solid::*constant) const {
    return std::ranges::max(materials, {}, [&](const Material& each) { return each.solid.*constant; }).solid.*
           constant;
}

const Material& Rock::prevailing(const Mesh& mesh) const {
    std::vector<double> volumes;
    for (std::size_t material = 0; material < materials.size(); ++material) {
        volumes.push_back(global_sum(mesh.own_tets(), [&](std::size_t tet) {
            return of_tet[tet] == material ? tet_volume(mesh, tet) : 0;
        }));
    }
    return materials[std::ranges::max_element(volumes) - volumes.begin()];
}

Rock rock_of(const Case& resolved, const Mesh& mesh, const Edges& edges) {
    Rock rock({resolved.solid, resolved.pores}, mesh, edges);
    const auto [low, high] = bounds(mesh);
    for (const Bedding& layers : resolved.bedding) {
        rock.fill({layers.solid, layers.pores, "bedding." + std::to_string(rock.materials.size())}, mesh,
                  edges, in_layers(layers, (low + high) / 2));
    }
    for (std::size_t family = 1; family <= resolved.bedding.size(); ++family) {
        if (const std::optional<Joint> joint = planes_in(resolved.bedding[family - 1], resolved)) {
            rock.cut(*joint, rock.materials[family], (low + high) / 2, mesh, edges);
        }
    }
    for (std::size_t k = 0; k < resolved.joints.size(); ++k) {
        Material walls = rock.materials[0];
        soften(walls.solid, softness_of(resolved.joints[k], resolved), resolved.grains);
        rock.first_joint = rock.first_joint.value_or(rock.materials.size());
        walls.section = "joint." + std::to_string(k + 1);
        rock.cut(resolved.joints[k], walls, (low + high) / 2, mesh, edges);
    }
    return rock;
}

}  // namespace mldpm
