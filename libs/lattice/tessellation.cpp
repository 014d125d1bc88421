#include "lattice/tessellation.h"

#include <algorithm>
#include <numbers>

#include "core/global.h"

namespace mldpm {

Vec3 facet_vector(const TetPoints& points, std::size_t facet) {
    const Vec3 on_edge = points.edge[facet / 2];
    return 0.5 * cross(points.face[facet_face[facet]] - on_edge, points.centre - on_edge);
}

TetPoints tet_points(const Mesh& mesh, std::size_t tet) {
    const auto& nodes = mesh.tets[tet];
    // Half way from a point to the surface of corner k's sphere.
    const auto towards = [&](Vec3 point, int k) {
        const Vec3 line = mesh.nodes[nodes[k]] - point;
        return point + 0.5 * (1 - mesh.sphere_radius(nodes[k]) / norm(line)) * line;
    };

    TetPoints points;
    for (std::size_t edge = 0; edge < tet_edges.size(); ++edge) {
        const auto [i, j] = tet_edges[edge];
        const Vec3 first = mesh.nodes[nodes[i]];
        const Vec3 line = mesh.nodes[nodes[j]] - first;
        const double radius = mesh.sphere_radius(nodes[i]);
        // Where one sphere holds the other's centre, the middle of their overlap is that of a negative gap.
        points.edge[edge] =
            radius < norm(line)
                ? towards(first + radius * unit(line), j)
                : first + (norm(line) + radius - mesh.sphere_radius(nodes[j])) / 2 * unit(line);
    }
    for (std::size_t facet = 0; facet < facets_per_tet; ++facet) {
        const auto [i, j] = tet_edges[facet / 2];
        const int face = facet_face[facet];
        const int third = 6 - i - j - face;  // the face's other corner, since 0 + 1 + 2 + 3 = 6
        points.face[face] += towards(points.edge[facet / 2], third) / 3;
    }
    for (int face = 0; face < 4; ++face) {
        points.centre += towards(points.face[face], face) / 4;
    }
    return points;
}

double projected_area(const Mesh& mesh, std::size_t tet, const TetPoints& points, std::size_t facet) {
    const auto [i, j] = tet_edges[facet / 2];
    return std::abs(dot(facet_vector(points, facet),
                        unit(mesh.nodes[mesh.tets[tet][j]] - mesh.nodes[mesh.tets[tet][i]])));
}

std::array<Facet, facets_per_tet> tet_facets(const Mesh& mesh, std::size_t tet) {
    const TetPoints points = tet_points(mesh, tet);
    std::array<Facet, facets_per_tet> facets;
    for (std::size_t k = 0; k < facets_per_tet; ++k) {
        facets[k].area = projected_area(mesh, tet, points, k);
        facets[k].centroid = (points.edge[k / 2] + points.face[facet_face[k]] + points.centre) / 3;
    }
    return facets;
}

std::vector<double> facet_areas(const Mesh& mesh) {
    std::vector<double> areas(mesh.tets.size() * facets_per_tet);
    parallel_for(mesh.tets.size(), [&](std::size_t tet) {
        const auto facets = tet_facets(mesh, tet);
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            areas[tet * facets_per_tet + k] = facets[k].area;
        }
    });
    return areas;
}

std::size_t count_folded_tets(const Mesh& mesh) {
    return global_sum(mesh.tets.size(), [&](std::size_t tet) -> std::size_t {
        // Unless they fold, the pyramids from the nodes to the facets add up to the tetrahedron.
        const TetPoints points = tet_points(mesh, tet);
        double excess = -tet_volume(mesh, tet);
        double longest_edge_cubed = 0;
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            const auto [i, j] = tet_edges[k / 2];
            const Vec3 edge = mesh.nodes[mesh.tets[tet][j]] - mesh.nodes[mesh.tets[tet][i]];
            excess += std::abs(dot(facet_vector(points, k), edge)) / 3;
            longest_edge_cubed = std::max(longest_edge_cubed, dot(edge, edge) * norm(edge));
        }
        // Far from the origin, the coordinates themselves are rounded by more.
        const double rounding = 1e-14 * norm(points.centre) / std::cbrt(longest_edge_cubed);
        return excess <= (1e-10 + rounding) * longest_edge_cubed ? 0 : 1;
    });
}

std::vector<double> cell_volumes(const Mesh& mesh) {
    std::vector<double> volumes(mesh.nodes.size());
    const auto corners_of = [&](std::size_t tet) {
        const TetPoints points = tet_points(mesh, tet);
        std::array<double, 4> parts{};
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            const Vec3 base = facet_vector(points, k);
            for (const int corner : tet_edges[k / 2]) {
                parts[corner] += std::abs(dot(base, mesh.nodes[mesh.tets[tet][corner]] - points.centre)) / 3;
            }
        }
        return parts;
    };
    use_in_order(mesh.tets.size(), corners_of, [&](std::size_t tet, const std::array<double, 4>& parts) {
        for (std::size_t corner = 0; corner < parts.size(); ++corner) {
            volumes[mesh.tets[tet][corner]] += parts[corner];
        }
    });
    return volumes;
}

std::vector<double> cell_sizes(const Mesh& mesh) {
    std::vector<double> sizes = cell_volumes(mesh);
    for (double& size : sizes) {
        size = std::cbrt(6 / std::numbers::pi * size);
    }
    return sizes;
}

}  // namespace mldpm
