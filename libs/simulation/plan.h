// Shares a test's steps among its legs. A leg is laid out only when it starts, because a stress or a peak
// decides where the one before it ends.
#pragma once

#include "core/archive.h"
#include "simulation/leg.h"

namespace mldpm {

class Plan {
public:
    /// Fills in `solver.steps` and, for a test of one leg, `solver.flow_steps`. Throws InputError if those
    /// that the user gave are too few, or if the test would never end. `rig` must outlive the plan.
    Plan(Case& resolved, const Rig& rig, const StepSizes& sizes, std::size_t facets);

    [[nodiscard]] Leg leg(const LegStart& start) const;

    /// The travel in one step at which the moving end reaches the expected peak at the test's usual pace.
    [[nodiscard]] double usual_travel_per_step() const;
    /// The steps that a wave takes across the specimen, in a quasi-static test.
    [[nodiscard]] double crossing() const { return sizes_.loading_crossing; }
    /// The share of the expected steps that is done, `steps` into a leg.
    [[nodiscard]] double progress(const Leg& leg, double steps) const;

    /// The sizes' last digits depend on the number of ranks, and could move a resumed leg's end by a step.
    void archive(Archive& archive);

private:
    [[nodiscard]] double steps_of(const Loading& loading) const;
    void take_users_steps(double derived_loading, double needed_loading);

    Case asked_;
    const Rig& rig_;
    StepSizes sizes_;
    double seating_steps_ = 0;
    double refinement_ = 1;             ///< the user's steps over the default ones
    std::vector<double> steps_before_;  ///< those expected before each stage's leg, and then in all
};

/// Throws InputError if the test is sure to need more steps than a run may take, where a step of a dynamic
/// test can be `longest_step` seconds at most. It needs no lattice, so it can refuse a case at once.
void check_affordable(const Case& resolved, const Rig& rig, double longest_step, std::size_t facets);

}  // namespace mldpm
