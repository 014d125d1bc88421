#include "laboratory/exterior.h"

#include <algorithm>
#include <map>

namespace mldpm {
namespace {

template <typename Item>
std::vector<Item> in_node_order(const std::map<Index, Item>& items) {
    std::vector<Item> list;
    list.reserve(items.size());
    for (const auto& [node, item] : items) {
        list.push_back(item);
    }
    return list;
}

}  // namespace

Exterior::Exterior(const Mesh& mesh, const DualLattice& dual) : mesh_(mesh), bounds_(bounds(mesh)) {
    // Imported meshes come with coordinates rounded to a few digits.
    const double slack = 1e-5 * size().z;
    for (std::size_t k = 0; k < dual.boundary_tets.size(); ++k) {
        Triangle& triangle = triangles_.emplace_back();
        for (std::size_t corner = 0; corner < 3; ++corner) {
            triangle.nodes[corner] =
                mesh.tets[dual.boundary_tets[k]][tet_faces[dual.boundary_faces[k]][corner]];
        }
        for (const Index node : triangle.nodes) {
            triangle.centre += mesh.nodes[node] / 3;
        }
        triangle.outward = face_vector(mesh, dual.boundary_tets[k], dual.boundary_faces[k]);
        const auto lies_at = [&](double z) {
            return std::ranges::all_of(triangle.nodes,
                                       [&](Index node) { return std::abs(mesh.nodes[node].z - z) <= slack; });
        };
        triangle.part = lies_at(bounds_.high.z)  ? Part::top
                        : lies_at(bounds_.low.z) ? Part::base
                                                 : Part::wall;
    }
}

double Exterior::area(Part part) const {
    double sum = 0;
    for (const Triangle& triangle : triangles_) {
        sum += triangle.part == part ? norm(triangle.outward) : 0;
    }
    return sum;
}

Pressure Exterior::pressure(const Choice& chosen) const {
    std::map<Index, NodeLoad> loads;
    for (const Triangle& triangle : triangles_) {
        const Vec3 corner_sum =
            mesh_.nodes[triangle.nodes[0]] + mesh_.nodes[triangle.nodes[1]] + mesh_.nodes[triangle.nodes[2]];
        for (const Index node : triangle.nodes) {
            if (chosen(triangle, mesh_.nodes[node])) {
                // From P to the centroid of its third of the triangle PQR is 7/36 (Q + R - 2 P).
                const Vec3 arm = 7.0 / 36 * (corner_sum - 3 * mesh_.nodes[node]);
                NodeLoad& load = loads[node];
                load.node = node;
                load.force -= triangle.outward / 3;
                load.moment -= cross(arm, triangle.outward / 3);
            }
        }
    }
    return {in_node_order(loads)};
}

std::vector<Support::Node> Exterior::nodes(const Choice& chosen) const {
    std::map<Index, Support::Node> found;
    for (const Triangle& triangle : triangles_) {
        for (const Index node : triangle.nodes) {
            if (chosen(triangle, mesh_.nodes[node])) {
                found[node] = {node};
            }
        }
    }
    return in_node_order(found);
}

std::vector<Roller> Exterior::rollers() const {
    // A node's triangles fall into smooth patches: those whose normals are within 45 degrees.
    std::map<Index, std::vector<Vec3>> patches;
    for (const Triangle& triangle : triangles_) {
        for (const Index node : triangle.nodes) {
            if (triangle.part == Part::top) {
                continue;
            }
            // A wall's roller is level, even where the triangles of a curved wall lean, or it would carry
            // load.
            const Vec3 normal = triangle.part == Part::base ? triangle.outward
                                                            : Vec3{triangle.outward.x, triangle.outward.y, 0};
            std::vector<Vec3>& sums = patches[node];
            const auto patch =
                std::ranges::find_if(sums, [&](Vec3 sum) { return dot(unit(sum), unit(normal)) > 0.707; });
            if (patch != sums.end()) {
                *patch += normal;
            } else if (norm(normal) > 0) {
                sums.push_back(normal);
            }
        }
    }
    std::vector<Roller> rollers;
    for (const auto& [node, sums] : patches) {
        const std::size_t first = rollers.size();
        for (const Vec3 sum : sums) {
            Vec3 normal = unit(sum);
            for (std::size_t k = first; k < rollers.size(); ++k) {
                normal -= dot(normal, rollers[k].normal) * rollers[k].normal;
            }
            if (norm(normal) > 0.1) {
                rollers.push_back({node, unit(normal)});
            }
        }
    }
    return rollers;
}

void Exterior::let_pressures_turn(Boundary& boundary) const {
    bool upright = false, held = !boundary.rollers.empty();
    for (const Support& support : boundary.supports) {
        const Platen* platen = support.platen();
        const bool resists_twist =
            platen != nullptr ? platen->bonded || platen->kinetic_friction > 0 : support.grip()->held[0];
        upright = upright || !support.nodes.empty();
        held = held || (resists_twist && !support.nodes.empty());
    }
    for (Pressure& pressure : boundary.pressures) {
        // The moment that the loads lose for each radian that they turn: twice the volume, for a whole
        // pressure.
        Vec3 loss;
        for (const NodeLoad& load : pressure.loads) {
            const Vec3 arm = mesh_.nodes[load.node] - centre();
            const Vec3 along{arm.x * load.force.x, arm.y * load.force.y, arm.z * load.force.z};
            loss -= {along.y + along.z, along.z + along.x, along.x + along.y};
        }
        const auto turn = [&](double lost, bool free) {
            return free && lost > 1e-6 * norm(loss) ? 1 / lost : 0;
        };
        pressure.turn_per_moment = {turn(loss.x, !held && !upright), turn(loss.y, !held && !upright),
                                    turn(loss.z, !held)};
    }
}

Gauge Exterior::swept_volume(const Choice& chosen) const {
    Gauge gauge;
    for (const NodeLoad& load : pressure(chosen).loads) {
        gauge.terms.push_back({load.node, -load.force});
    }
    return gauge;
}

Gauge Exterior::elongation() const {
    Gauge gauge;
    for (const Part end : {Part::top, Part::base}) {
        std::ranges::copy(swept_volume(on_part(end)).times(1 / area(end)).terms,
                          std::back_inserter(gauge.terms));
    }
    return gauge;
}

Gauge Exterior::lateral_strain(Vec3 weights) const {
    Gauge gauge = swept_volume(on_part(Part::wall)).times(1 / mesh_volume(mesh_));
    for (Gauge::Term& term : gauge.terms) {
        term.weight = {weights.x * term.weight.x, weights.y * term.weight.y, 0};
    }
    return gauge;
}

Gauge Exterior::aperture() const {
    std::map<double, Gauge> crossings;
    for (const Triangle& triangle : triangles_) {
        // Barycentric weights of the line's trace, seen along x.
        Gauge point;
        double x = 0;
        for (std::size_t k = 0; k < 3; ++k) {
            const auto corner = [&](std::size_t j) {
                return mesh_.nodes[triangle.nodes[(k + j) % 3]] - centre();
            };
            const double weight =
                cross(corner(1), corner(2)).x / cross(corner(1) - corner(0), corner(2) - corner(0)).x;
            if (std::abs(unit(triangle.outward).x) > 1e-6 && weight >= -1e-9) {
                point.terms.push_back({triangle.nodes[k], {weight, 0, 0}});
                x += weight * corner(0).x;
            }
        }
        if (point.terms.size() == 3) {
            crossings[x] = point;
        }
    }
    if (crossings.empty()) {
        return {};
    }
    Gauge gauge = crossings.rbegin()->second;
    for (const Gauge::Term& term : crossings.begin()->second.terms) {
        gauge.terms.push_back({term.node, -term.weight});
    }
    return gauge;
}

}  // namespace mldpm
