#include "flow/network_solver.h"

#include "core/error.h"
#include "core/global.h"
#include "flow/cholesky.h"
#include "flow/multigrid.h"

namespace mldpm {
namespace {

/// The automatic choice factorises networks of up to this many nodes, and uses multigrid for larger ones.
constexpr std::size_t largest_direct_system = 2000;
/// Relative tolerance on the error's energy norm. It is ten times tighter than the 1e-6 that `solve`
/// promises, because the preconditioned residual can understate the error by that factor.
constexpr double full_tolerance = 1e-7, rough_tolerance = 1e-4;
constexpr int most_iterations = 500;

/// The preconditioner is reused while no conductance has changed by more than this factor. The condition
/// number then grows by at most its square.
constexpr double reuse_factor = 1.5;

bool has_similar_conductances(const Network& first, const Network& second) {
    const auto apart = [](double a, double b) {
        return a > reuse_factor * b || b > reuse_factor * a ? 1 : 0;
    };
    return first.size() == second.size() &&
           global_sum(first.own(), [&](std::size_t node) {
               int count = apart(first.ground[node], second.ground[node]);
               for (Index group = first.start[node]; group < first.start[node + 1]; ++group) {
                   for (std::size_t k = 0; k < 4; ++k) {
                       count += apart(first.conductances[group][k], second.conductances[group][k]);
                   }
               }
               return count;
           }) == 0;
}

/// Two dot products that are accumulated in one pass over the nodes.
struct Pair {
    double first = 0, second = 0;
    Pair& operator+=(const Pair& other) {
        first += other.first;
        second += other.second;
        return *this;
    }
};

}  // namespace

MakePreconditioner multigrid_back_end = make_multigrid;

std::shared_ptr<Preconditioner> NetworkSolver::preconditioner_for(const Network& network) {
    const auto build = [&](const Network& lasting) {
        const bool direct =
            method_ == FlowSolver::direct || (method_ == FlowSolver::automatic &&
                                              sum_over_ranks(network.own().size()) <= largest_direct_system);
        return direct ? on_whole_network(lasting, make_cholesky) : multigrid_back_end(lasting);
    };
    if (!reuses_) {
        return build(network);
    }
    if (!has_similar_conductances(network, *built_for_)) {
        preconditioner_.reset();
        *built_for_ = network;
    }
    if (!preconditioner_) {
        preconditioner_ = build(*built_for_);
    }
    return preconditioner_;
}

Field NetworkSolver::solve(const Network& network, Field residual, double power, Attempt attempt) {
    const std::size_t size = network.size();
    const IndexRange own = network.own();
    Field x(size);
    if (power == 0) {
        return x;
    }
    if (!std::isfinite(power)) {
        throw Failure("the flow equations are not finite.\n  Check the values of pores and fluid.");
    }
    const std::shared_ptr<Preconditioner> preconditioner = preconditioner_for(network);
    // If the solution has no flow, its power tends to 0, so the stopping test needs a floor.
    const double least_power = 1e-12 * power;
    const double tolerance = attempt.is_rough ? rough_tolerance : slack_ * full_tolerance;
    Field correction(size), direction = std::move(attempt.guess), a_direction(size);
    double curvature = 1;  // direction . A direction
    const auto descend = [&] {
        update_ghosts(network.map, direction);
        const Pair products = global_sum(own, [&](std::size_t i) {
            a_direction[i] = network.product(i, direction);
            return Pair{direction[i] * a_direction[i], direction[i] * residual[i]};
        });
        curvature = products.first;
        const double step = curvature == 0 ? 0 : products.second / curvature;
        parallel_for(own, [&](std::size_t i) {
            x[i] += step * direction[i];
            residual[i] -= step * a_direction[i];
        });
        power -= step * products.second;
    };
    if (!direction.empty()) {
        // The guess is the first direction, and the conjugate ones start afresh after it.
        descend();
        std::ranges::fill(a_direction, 0);
        curvature = 1;
    }
    direction.resize(size);
    for (int iteration = 0; iteration < most_iterations; ++iteration, ++iterations_) {
        preconditioner->apply(residual, correction);
        const auto [error_power, correction_a_direction] = global_sum(own, [&](std::size_t i) {
            return Pair{correction[i] * residual[i], correction[i] * a_direction[i]};
        });
        if (std::abs(error_power) <= tolerance * tolerance * std::max(power, least_power)) {
            parallel_for(own, [&](std::size_t i) { x[i] += correction[i]; });
            update_ghosts(network.map, x);
            return x;
        }
        // Flexible conjugate gradients (Notay 2000): beta makes the new direction A-orthogonal to the
        // previous one explicitly, because the preconditioner varies between iterations.
        const double beta = correction_a_direction / curvature;
        parallel_for(own, [&](std::size_t i) { direction[i] = correction[i] - beta * direction[i]; });
        descend();
    }
    throw Failure(
        "the flow equations did not converge in {} iterations.\n"
        "  Try the other solver.flow_solver, \"direct\" or \"multigrid\", or a pores.permeability above 0.",
        most_iterations);
}

Network& NetworkSolver::state(const Network& network) {
    preconditioner_.reset();
    if (built_for_->size() == 0) {
        // No network is similar to one that does not conduct.
        *built_for_ = network;
        std::ranges::fill(built_for_->conductances, std::array<double, 4>{});
        std::ranges::fill(built_for_->ground, 0);
    }
    return *built_for_;
}

}  // namespace mldpm
