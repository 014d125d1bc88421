#include "flow/cholesky.h"

#include <Eigen/CholmodSupport>

#include "core/error.h"

namespace mldpm {
namespace {

class Cholesky : public Preconditioner {
public:
    explicit Cholesky(const Network& network) {
        // Enlarging the diagonal slightly keeps the pivots of a nearly isolated crack above the rounding
        // error. The conjugate gradient iteration corrects for the change.
        constexpr double diagonal_factor = 1 + 1e-14;
        const auto size = static_cast<Index>(network.size());
        std::vector<Eigen::Triplet<double>> entries;
        for (Index node = 0; node < size; ++node) {
            entries.emplace_back(node, node, diagonal_factor * network.diagonal(node));
            network.for_each_link(node, [&](Index other, double conductance) {
                if (other < node && conductance > 0) {
                    entries.emplace_back(node, other, -conductance);
                }
            });
        }
        Eigen::SparseMatrix<double> matrix(size, size);
        matrix.setFromTriplets(entries.begin(), entries.end());
        factors_.cholmod().print = 0;
        factors_.compute(matrix);
        if (factors_.info() != Eigen::Success || factors_.cholmod().status < 0) {
            throw Failure(
                "CHOLMOD could not factorise the {} flow equations.\n  Set solver.flow_solver = "
                "\"multigrid\".",
                size);
        }
    }

    void apply(const Field& residual, Field& correction) override {
        const auto size = static_cast<Eigen::Index>(residual.size());
        Eigen::VectorXd::Map(correction.data(), size) =
            factors_.solve(Eigen::VectorXd::Map(residual.data(), size));
    }

private:
    // The simplicial method calls no BLAS, whose threads would change the rounding.
    Eigen::CholmodSimplicialLDLT<Eigen::SparseMatrix<double>> factors_;
};

}  // namespace

std::unique_ptr<Preconditioner> make_cholesky(const Network& network) {
    return std::make_unique<Cholesky>(network);
}

}  // namespace mldpm
