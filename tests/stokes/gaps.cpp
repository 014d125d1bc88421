#include "stokes/gaps.h"

#include <algorithm>
#include <cmath>

#include "lattice/tessellation.h"

namespace mldpm {
namespace {

using Corners = std::array<Vec3, 4>;

/// Rodrigues's formula.
Vec3 turned(Vec3 arm, Vec3 rotation) {
    const double angle = norm(rotation);
    if (angle == 0) {
        return arm;
    }
    const Vec3 axis = rotation / angle;
    return std::cos(angle) * arm + std::sin(angle) * cross(axis, arm) +
           (1 - std::cos(angle)) * dot(axis, arm) * axis;
}

std::ptrdiff_t above(double place) {
    return static_cast<std::ptrdiff_t>(std::ceil(place));
}

/// Sets the voxels whose centres lie in a tetrahedron, a column at a time. Centres have whole coordinates.
void paint(Voxels& voxels, const Corners& corners, Voxel kind) {
    std::array<Vec3, 4> inward;
    std::array<double, 4> level{};
    for (std::size_t face = 0; face < 4; ++face) {
        const auto [i, j, k] = tet_faces[face];
        const Vec3 normal = cross(corners[j] - corners[i], corners[k] - corners[i]);
        inward[face] = dot(normal, corners[face] - corners[i]) > 0 ? normal : -normal;
        level[face] = dot(inward[face], corners[i]);
    }
    const auto [low, high] = bounds(corners);
    const auto from = [](double place) { return std::max<std::ptrdiff_t>(above(place), 0); };
    const auto to = [&](double place, std::size_t axis) { return std::min(above(place), voxels.size[axis]); };
    for (std::ptrdiff_t x = from(low.x); x < to(high.x, 0); ++x) {
        for (std::ptrdiff_t y = from(low.y); y < to(high.y, 1); ++y) {
            double bottom = low.z, top = high.z;
            for (std::size_t face = 0; face < 4; ++face) {
                const double needed =
                    level[face] - dot(inward[face], {static_cast<double>(x), static_cast<double>(y), 0});
                if (inward[face].z > 0) {
                    bottom = std::max(bottom, needed / inward[face].z);
                } else if (inward[face].z < 0) {
                    top = std::min(top, needed / inward[face].z);
                } else if (needed > 0) {
                    top = -HUGE_VAL;
                }
            }
            if (bottom < top && from(bottom) < to(top, 2)) {
                std::fill_n(&voxels.kinds[voxels.index(x, y, from(bottom))], to(top, 2) - from(bottom), kind);
            }
        }
    }
}

/// Makes a reservoir of the voxels outside the specimen that touch a triangle of its surface.
void open_to(Voxels& voxels, const std::array<Vec3, 3>& triangle, Voxel reservoir) {
    const Vec3 first = triangle[1] - triangle[0], second = triangle[2] - triangle[0];
    const std::ptrdiff_t parts = above(std::max(norm(first), norm(second)));
    for (std::ptrdiff_t i = 0; i <= parts; ++i) {
        for (std::ptrdiff_t j = 0; i + j <= parts; ++j) {
            const Vec3 point =
                triangle[0] + (static_cast<double>(i) * first + static_cast<double>(j) * second) /
                                  static_cast<double>(parts);
            const std::ptrdiff_t nearest =
                voxels.index(std::lround(point.x), std::lround(point.y), std::lround(point.z));
            for (std::ptrdiff_t near = 0; near < 27; ++near) {
                Voxel& kind =
                    voxels.kinds[nearest + voxels.index(near / 9 - 1, near / 3 % 3 - 1, near % 3 - 1)];
                kind = kind == Voxel::outside ? reservoir : kind;
            }
        }
    }
}

Mesh deformed(Mesh mesh, const Frame& frame) {
    for (std::size_t node = 0; node < mesh.nodes.size(); ++node) {
        mesh.nodes[node] += frame.node_displacement[node];
    }
    return mesh;
}

}  // namespace

double volume_gained(const Mesh& mesh, const Frame& frame) {
    return mesh_volume(deformed(mesh, frame)) - mesh_volume(mesh);
}

Voxels voxelise(const Mesh& mesh, const DualLattice& dual, const Frame& frame, double edge) {
    // Not a whole number, so that no layer of centres lies in a flat end.
    constexpr double margin = 2.5;
    std::vector<Vec3> nodes = deformed(mesh, frame).nodes;
    const auto [low, high] = bounds(nodes);
    for (Vec3& node : nodes) {
        node = (node - low) / edge + Vec3{margin, margin, margin};
    }
    const Vec3 extent = (high - low) / edge + Vec3{2 * margin, 2 * margin, 2 * margin};
    Voxels voxels{{above(extent.x), above(extent.y), above(extent.z)}};

    for (const auto& [i, j, k, l] : mesh.tets) {
        paint(voxels, {nodes[i], nodes[j], nodes[k], nodes[l]}, Voxel::fluid);
    }
    // A cell is made of the pyramids from its node to its facets.
    for (std::size_t tet = 0; tet < mesh.tets.size(); ++tet) {
        const TetPoints points = tet_points(mesh, tet);
        for (std::size_t facet = 0; facet < facets_per_tet; ++facet) {
            for (const int corner : tet_edges[facet / 2]) {
                const Index node = mesh.tets[tet][corner];
                const auto moved = [&](Vec3 point) {
                    return nodes[node] + turned(point - mesh.nodes[node], frame.node_rotation[node]) / edge;
                };
                paint(voxels,
                      {nodes[node], moved(points.edge[facet / 2]), moved(points.face[facet_face[facet]]),
                       moved(points.centre)},
                      Voxel::solid);
            }
        }
    }
    const Exterior exterior(mesh, dual);
    for (std::size_t k = 0; k < dual.boundary_tets.size(); ++k) {
        if (const Part part = exterior.triangles()[k].part; part != Part::wall) {
            const auto& tet = mesh.tets[dual.boundary_tets[k]];
            const auto [a, b, c] = tet_faces[dual.boundary_faces[k]];
            open_to(voxels, {nodes[tet[a]], nodes[tet[b]], nodes[tet[c]]},
                    part == Part::top ? Voxel::inlet : Voxel::outlet);
        }
    }
    return voxels;
}

}  // namespace mldpm
