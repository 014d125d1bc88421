#include "mechanics/masses.h"

#include <Eigen/Eigenvalues>

#include "core/parallel.h"
#include "lattice/tessellation.h"

namespace mldpm {
namespace {

/// For each cell, sums share(solid, area, edge, arm) over its facets. `edge` is the vector between a facet's
/// two nodes, and `arm` runs from the cell's node to the facet's centroid.
template <typename Sum, typename Share>
std::vector<Sum> sum_over_facets(const Mesh& mesh, const Edges& edges, const Rock& rock, const Sum& zero,
                                 const Share& share) {
    std::vector<Sum> cells(mesh.nodes.size(), zero);
    const auto corners_of = [&](std::size_t tet) {
        const auto facets = tet_facets(mesh, tet);
        std::array corners{zero, zero, zero, zero};
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            const Index from = mesh.tets[tet][tet_edges[k / 2][0]], to = mesh.tets[tet][tet_edges[k / 2][1]];
            const Solid& solid = rock.materials[rock.of_edge[edges.find(from, to)]].solid;
            for (const int corner : tet_edges[k / 2]) {
                corners[corner] += share(solid, facets[k].area, mesh.nodes[to] - mesh.nodes[from],
                                         facets[k].centroid - mesh.nodes[mesh.tets[tet][corner]]);
            }
        }
        return corners;
    };
    use_in_order(mesh.tets.size(), corners_of, [&](std::size_t tet, const std::array<Sum, 4>& corners) {
        for (std::size_t corner = 0; corner < corners.size(); ++corner) {
            cells[mesh.tets[tet][corner]] += corners[corner];
        }
    });
    return cells;
}

/// Over a cell's three translations, and then its three rotations.
using CellMatrix = Eigen::Matrix<double, 6, 6>;

CellMatrix facet_stiffness(const Solid& solid, double area, Vec3 edge, Vec3 arm) {
    // It turns the cell's motion into that of the facet's centroid.
    Eigen::Matrix<double, 3, 6> to_jump;
    to_jump << 1, 0, 0, 0, arm.z, -arm.y, 0, 1, 0, -arm.z, 0, arm.x, 0, 0, 1, arm.y, -arm.x, 0;
    const Eigen::Matrix<double, 1, 6> to_opening =
        Eigen::RowVector3d(edge.x, edge.y, edge.z).normalized() * to_jump;
    const double alpha = solid.shear_coupling;
    return solid.normal_modulus * area / norm(edge) *
           (alpha * to_jump.transpose() * to_jump + (1 - alpha) * to_opening.transpose() * to_opening);
}

}  // namespace

std::vector<CellDiagonal> true_masses(const Mesh& mesh, const Edges& edges, const Rock& rock) {
    return sum_over_facets(mesh, edges, rock, CellDiagonal{},
                           [](const Solid& solid, double area, Vec3 edge, Vec3 arm) {
                               constexpr double sphere_inertia = 0.4;  // I / (m r^2) of a solid sphere
                               const double mass = solid.density * area * norm(edge) / 6;
                               return CellDiagonal{mass, sphere_inertia * mass * dot(arm, arm)};
                           });
}

CellStiffnesses cell_stiffnesses(const Mesh& mesh, const Edges& edges, const Rock& rock) {
    const auto matrices = sum_over_facets<CellMatrix>(mesh, edges, rock, CellMatrix::Zero(), facet_stiffness);
    CellStiffnesses cells{std::vector<double>(matrices.size()), std::vector<CellDiagonal>(matrices.size())};
    parallel_for(matrices.size(), [&](std::size_t cell) {
        const CellMatrix& matrix = matrices[cell];
        const double linear = matrix.diagonal().head<3>().mean(),
                     angular = matrix.diagonal().tail<3>().mean();
        const Eigen::Vector<double, 6> per_root =
            Eigen::Array<double, 6, 1>(linear, linear, linear, angular, angular, angular).rsqrt();
        const Eigen::SelfAdjointEigenSolver<CellMatrix> modes(
            per_root.asDiagonal() * matrix * per_root.asDiagonal(), Eigen::EigenvaluesOnly);
        const double stiffest = modes.eigenvalues().maxCoeff();
        cells.mean[cell] = linear;
        cells.bound[cell] = {stiffest * linear, stiffest * angular};
    });
    return cells;
}

}  // namespace mldpm
