#include "mechanics/masses.h"

#include "lattice/tessellation.h"

namespace mldpm {
namespace {

/// For each cell, sums share(solid, area, edge, arm) over its facets. `edge` is the vector between a facet's
/// two nodes, and `arm` runs from the cell's node to the facet's centroid.
template <typename Share>
std::vector<CellDiagonal> sum_over_facets(const Mesh& mesh, const Rock& rock, const Share& share) {
    std::vector<CellDiagonal> cells(mesh.nodes.size());
    for (std::size_t tet = 0; tet < mesh.tets.size(); ++tet) {
        const auto facets = tet_facets(mesh, tet);
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            const std::array ends{mesh.tets[tet][tet_edges[k / 2][0]], mesh.tets[tet][tet_edges[k / 2][1]]};
            const Vec3 edge = mesh.nodes[ends[1]] - mesh.nodes[ends[0]];
            const Solid& solid =
                rock.materials()[rock.between(mesh.nodes[ends[0]], mesh.nodes[ends[1]])].solid;
            for (const Index node : ends) {
                const CellDiagonal part =
                    share(solid, facets[k].area, edge, facets[k].centroid - mesh.nodes[node]);
                cells[node].linear += part.linear;
                cells[node].angular += part.angular;
            }
        }
    }
    return cells;
}

}  // namespace

std::vector<CellDiagonal> true_masses(const Mesh& mesh, const Rock& rock) {
    return sum_over_facets(mesh, rock, [](const Solid& solid, double area, Vec3 edge, Vec3 arm) {
        constexpr double sphere_inertia = 0.4;  // I / (m r^2) of a solid sphere
        const double mass = solid.density * area * norm(edge) / 6;
        return CellDiagonal{mass, sphere_inertia * mass * dot(arm, arm)};
    });
}

std::vector<CellDiagonal> stiffness_diagonal(const Mesh& mesh, const Rock& rock) {
    return sum_over_facets(mesh, rock, [](const Solid& solid, double area, Vec3 edge, Vec3 arm) {
        const double alpha = solid.shear_coupling;
        const double spring = solid.normal_modulus * area / norm(edge);
        const Vec3 lever = cross(arm, edge);
        const double normal_lever_squared = dot(lever, lever) / dot(edge, edge);
        return CellDiagonal{spring * (1 + 2 * alpha) / 3,
                            spring * ((1 - alpha) * normal_lever_squared + 2 * alpha * dot(arm, arm)) / 3};
    });
}

}  // namespace mldpm
