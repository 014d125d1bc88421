// Solves a sequence of networks by flexible conjugate gradients (Notay 2000). The preconditioner is reused as
// long as the conductances stay close to those that it was built for.
#pragma once

#include <cstdint>
#include <memory>

#include "case/case.h"
#include "flow/gathered.h"

namespace mldpm {

/// How far one solve goes, and from where.
struct Attempt {
    bool is_rough = false;  ///< whether a thousand times the usual error will do
    Field guess{};          ///< the solution of nearly the same system, or empty
};

/// What FlowSolver::multigrid stands for. A benchmark may put another back end in its place.
extern MakePreconditioner multigrid_back_end;

class NetworkSolver {
public:
    /// `slack` is a factor on the error of every solve that is not a rough one. Where the networks differ too
    /// much for any reuse, `reuses` = false saves the memory of the preconditioner and of its network.
    explicit NetworkSolver(FlowSolver method, double slack = 1, bool reuses = true)
        : method_(method), slack_(slack), reuses_(reuses) {}

    /// Solves A x = residual for the correction x to a guess of the pressures, where A is the matrix of
    /// `network`. Every call must pass a network with the same links. `power` is the power that the guess
    /// dissipates. The iteration stops once the error dissipates less than 1e-12 of what the solution does,
    /// which bounds the relative error of a discharge by 1e-6. Throws Failure if `power` is not finite or the
    /// iteration does not converge. The result has its ghosts' values. Collective.
    [[nodiscard]] Field solve(const Network& network, Field residual, double power, Attempt attempt = {});

    /// Total number of iterations over all calls of `solve`.
    [[nodiscard]] std::int64_t iterations() const { return iterations_; }

    /// The network that the preconditioner was built for, and from which it is built again bit for bit. It
    /// has the links of `network`. A checkpoint stores its values.
    [[nodiscard]] Network& state(const Network& network);

private:
    /// Builds a preconditioner, unless the kept one is still close enough to `network`.
    [[nodiscard]] std::shared_ptr<Preconditioner> preconditioner_for(const Network& network);

    FlowSolver method_;
    double slack_;
    bool reuses_;
    std::int64_t iterations_ = 0;
    std::unique_ptr<Network> built_for_ = std::make_unique<Network>();
    std::shared_ptr<Preconditioner> preconditioner_;
};

}  // namespace mldpm
