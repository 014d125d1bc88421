#include "mechanics/critical_step.h"

#include <Eigen/Eigenvalues>
#include <algorithm>

#include "case/elasticity.h"
#include "core/global.h"
#include "core/random.h"

namespace mldpm {
namespace {

/// The Lanczos vectors hold three translations and then three rotations for each own node.
constexpr Eigen::Index freedoms_per_node = 6;
constexpr Eigen::Index most_iterations = 30;
/// The probing motion, as a fraction of the smallest strain at which a facet yields.
constexpr double probe_fraction = 1e-4;

Eigen::Index node_of(Eigen::Index freedom) {
    return freedom / freedoms_per_node;
}

bool is_translation(Eigen::Index freedom) {
    return freedom % freedoms_per_node < 3;
}

/// The float in the kernel's padded node records that holds entry `freedom` of a Lanczos vector.
float& record_entry(std::span<NodeRecord> records, Eigen::Index freedom) {
    const std::size_t offset =
        is_translation(freedom) ? NodeRecord::linear_offset : NodeRecord::angular_offset;
    const auto axis = static_cast<std::size_t>(freedom % 3);
    return records[node_of(freedom)][offset + axis];
}

}  // namespace

double critical_step(FacetLattice& lattice, std::span<const CellDiagonal> masses,
                     std::span<const double> springs, double stiffening, double water_modulus) {
    const KernelUnits& units = lattice.units();
    const Mesh& mesh = lattice.mesh();
    const IndexRange own = mesh.own_nodes();
    masses = own.of(masses);
    springs = own.of(springs);
    const auto size = freedoms_per_node * static_cast<Eigen::Index>(masses.size());
    Eigen::VectorXd per_root_mass(size);
    for (Eigen::Index k = 0; k < size; ++k) {
        const CellDiagonal& mass = masses[node_of(k)];
        per_root_mass[k] = 1 / std::sqrt(is_translation(k) ? mass.linear * units.length / units.force
                                                           : mass.angular / units.energy());
    }

    // The stiffness K is applied by moving the nodes, by far too little for any facet to yield.
    double amplitude = 1, stiffest = 1;
    for (const Material& material : lattice.rock().materials) {
        const Solid& solid = material.solid;
        amplitude =
            std::min(amplitude, probe_fraction * std::min(solid.tensile_strength, solid.shear_strength) /
                                    solid.normal_modulus);
        // Such a small motion measures E_N, but a compacted facet unloads with the stiffer modulus E_d.
        stiffest = std::max(stiffest, densification(solid));
    }
    stiffening += stiffest - 1;
    std::vector<NodeRecord> motion(lattice.nodes());
    std::vector<NodeRecord> forces(lattice.nodes());
    const auto for_each_freedom = [&](const auto& use) {
        parallel_for(size, [&](std::size_t k) { use(static_cast<Eigen::Index>(k)); });
    };
    // Multiplies a vector by M^-1/2 K M^-1/2, whose largest eigenvalue is omega_max^2.
    const auto apply = [&](const Eigen::VectorXd& vector) {
        Eigen::VectorXd result = per_root_mass.cwiseProduct(vector);
        const double scale = amplitude / largest_over_ranks(result.cwiseAbs().maxCoeff());
        for_each_freedom(
            [&](Eigen::Index k) { record_entry(own.of(motion), k) = static_cast<float>(scale * result[k]); });
        lattice.probe(motion, forces, water_modulus / stiffening);
        for_each_freedom([&](Eigen::Index k) {
            const double spring = is_translation(k) ? springs[node_of(k)] * units.length / units.force : 0;
            result[k] = per_root_mass[k] *
                        (spring * result[k] - stiffening * record_entry(own.of(forces), k) / scale);
        });
        return result;
    };

    const auto length_of = [](const Eigen::VectorXd& vector) {
        return std::sqrt(sum_over_ranks(vector.squaredNorm()));
    };
    // A node gets the same numbers on any number of ranks, and so the estimate is the same.
    Random random(1);
    random.skip(freedoms_per_node * mesh.node_map.first());
    Eigen::VectorXd current = Eigen::VectorXd::NullaryExpr(size, [&] { return random.uniform() - 0.5; });
    current /= length_of(current);
    Eigen::VectorXd previous = Eigen::VectorXd::Zero(size);
    const Eigen::Index iterations = std::min<Eigen::Index>(most_iterations, sum_over_ranks(size) / 2);
    Eigen::VectorXd diagonal(iterations);
    Eigen::VectorXd off_diagonal(iterations);
    for (Eigen::Index k = 0; k < iterations; ++k) {
        Eigen::VectorXd next = apply(current);
        diagonal[k] = sum_over_ranks(next.dot(current));
        next -= diagonal[k] * current + (k > 0 ? off_diagonal[k - 1] : 0) * previous;
        off_diagonal[k] = length_of(next);
        previous = std::move(current);
        current = off_diagonal[k] > 0 ? next / off_diagonal[k] : next;
    }
    // The tridiagonal matrix is normalised, because Eigen's convergence test assumes entries of order 1.
    const double scale = diagonal.maxCoeff();
    Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
    solver.computeFromTridiagonal(diagonal / scale, off_diagonal.head(iterations - 1) / scale,
                                  Eigen::EigenvaluesOnly);
    return 2 / std::sqrt(scale * solver.eigenvalues().maxCoeff());
}

}  // namespace mldpm
