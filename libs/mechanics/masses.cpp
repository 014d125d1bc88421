#include "mechanics/masses.h"

#include "core/parallel.h"
#include "lattice/tessellation.h"

namespace mldpm {
namespace {

/// For each cell, sums share(solid, area, edge, arm) over its facets. `edge` is the vector between a facet's
/// two nodes, and `arm` runs from the cell's node to the facet's centroid.
template <typename Share>
std::vector<CellDiagonal> sum_over_facets(const Mesh& mesh, const Edges& edges, const Rock& rock,
                                          const Share& share) {
    std::vector<CellDiagonal> cells(mesh.nodes.size());
    // For each facet, the shares of the cells at its edge's two ends.
    using Parts = std::array<std::array<CellDiagonal, 2>, facets_per_tet>;
    const auto parts_of = [&](std::size_t tet) {
        const auto facets = tet_facets(mesh, tet);
        Parts parts;
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            const Index from = mesh.tets[tet][tet_edges[k / 2][0]], to = mesh.tets[tet][tet_edges[k / 2][1]];
            const Vec3 first = mesh.nodes[from], second = mesh.nodes[to];
            const Solid& solid = rock.materials[rock.of_edge[edges.find(from, to)]].solid;
            parts[k] = {share(solid, facets[k].area, second - first, facets[k].centroid - first),
                        share(solid, facets[k].area, second - first, facets[k].centroid - second)};
        }
        return parts;
    };
    use_in_order(mesh.tets.size(), parts_of, [&](std::size_t tet, const Parts& parts) {
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            for (std::size_t end = 0; end < 2; ++end) {
                CellDiagonal& cell = cells[mesh.tets[tet][tet_edges[k / 2][end]]];
                cell.linear += parts[k][end].linear;
                cell.angular += parts[k][end].angular;
            }
        }
    });
    return cells;
}

}  // namespace

std::vector<CellDiagonal> true_masses(const Mesh& mesh, const Edges& edges, const Rock& rock) {
    return sum_over_facets(mesh, edges, rock, [](const Solid& solid, double area, Vec3 edge, Vec3 arm) {
        constexpr double sphere_inertia = 0.4;  // I / (m r^2) of a solid sphere
        const double mass = solid.density * area * norm(edge) / 6;
        return CellDiagonal{mass, sphere_inertia * mass * dot(arm, arm)};
    });
}

std::vector<CellDiagonal> stiffness_diagonal(const Mesh& mesh, const Edges& edges, const Rock& rock) {
    return sum_over_facets(mesh, edges, rock, [](const Solid& solid, double area, Vec3 edge, Vec3 arm) {
        const double alpha = solid.shear_coupling;
        const double spring = solid.normal_modulus * area / norm(edge);
        const Vec3 lever = cross(arm, edge);
        const double normal_lever_squared = dot(lever, lever) / dot(edge, edge);
        return CellDiagonal{spring * (1 + 2 * alpha) / 3,
                            spring * ((1 - alpha) * normal_lever_squared + 2 * alpha * dot(arm, arm)) / 3};
    });
}

}  // namespace mldpm
