// How many mechanical steps a test takes, and how its clock runs over them.
#pragma once

#include <cstdint>
#include <functional>

#include "laboratory/rig.h"

namespace mldpm {

/// The top's travel against time: its velocity rises steadily for `ramp_time`, and then holds.
struct Travel {
    double velocity = 0, ramp_time = 0;

    [[nodiscard]] double at(double time) const;
    [[nodiscard]] double time_to(double displacement) const;
};

struct Pace {
    std::int64_t seating_steps = 0, loading_steps = 0, flow_steps = 0;
    double duration = 0;
    /// The time after a share of the loading steps. It rises from 0 to `duration`.
    std::function<double(double)> clock;
};

/// What the pace depends on in the lattice.
struct StepSizes {
    double seating_crossing = 0;  ///< the steps that a wave takes across the specimen, while seating
    double loading_crossing = 0;  ///< likewise, in a quasi-static test
    double stable_step = 0;       ///< in seconds, in a dynamic test
};

[[nodiscard]] double test_duration(const Case& resolved);

/// Throws InputError if a run of so many steps would never end. `facets` is their number.
void check_affordable(const Case& resolved, double steps, std::size_t facets);

/// Also fills in `solver.steps` and `solver.flow_steps`. Throws InputError if those that the user gave are
/// too few, or if the steps are not affordable.
[[nodiscard]] Pace set_pace(Case& resolved, const Rig& rig, const StepSizes& sizes, std::size_t facets);

}  // namespace mldpm
