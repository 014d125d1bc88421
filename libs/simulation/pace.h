// How many mechanical steps one leg of a test takes, and how its clock runs over them.
#pragma once

#include <cstdint>
#include <functional>

#include "case/case.h"

namespace mldpm {

/// A distance against time: the velocity rises steadily for `ramp_time`, and then holds.
struct Travel {
    double velocity = 0, ramp_time = 0;

    [[nodiscard]] double at(double time) const;
    [[nodiscard]] double time_to(double distance) const;
};

/// The local damping with which a specimen finds its equilibrium before the test.
constexpr double seating_damping = 0.6;

/// What the pace depends on in the lattice.
struct StepSizes {
    double seating_crossing = 0;  ///< the steps that a wave takes across the specimen, while seating
    double loading_crossing = 0;  ///< likewise, in a quasi-static test
    double stable_step = 0;       ///< in seconds, in a dynamic test
};

/// What the pace depends on in the loading.
struct Loading {
    enum class Driver {
        travel,     ///< the moving end follows `travel`
        ramp,       ///< pressures or a stress change steadily, or hold
        held_load,  ///< the pores drain under a load
        pulse,      ///< the pressures of two reservoirs even out
        pump,       ///< water enters a bore
        shut_in     ///< the pump stands still, and the bore's water leaks away
    };
    Driver driver = Driver::ramp;
    double duration = 0;
    Travel travel{};
    double peak_displacement = 0;  ///< as MovingEnd's, with `travel` only
    double gentle_start = 0.15;    ///< as MovingEnd's
    double decay_time = 0;         ///< with `pulse` only: about how long the decay can be followed
    double overtime = 1;           ///< with `pump` only: `duration` over the time that sets the pace

    [[nodiscard]] bool has_bore() const { return driver == Driver::pump || driver == Driver::shut_in; }
};

struct Pace {
    std::int64_t steps = 0, flow_steps = 0;
    double duration = 0;
    /// The time after a share of the steps. It rises from 0 to `duration`.
    std::function<double(double)> clock;
    std::int64_t flow_steps_per_row = 1;
};

/// The steps in which a quasi-static test may reach its peak, and keep its kinetic energy within the
/// tolerance.
[[nodiscard]] double steps_to_peak(const Solver& solver, const StepSizes& sizes);

/// The fewest steps that are stable in a dynamic test, or slow enough in a quasi-static one. It is a whole
/// number, but may be too large for an integer.
[[nodiscard]] double needed_steps(const Solver& solver, const Loading& loading, const StepSizes& sizes);

/// Those, or more if the loading is too short for its flow steps, samples and frames.
[[nodiscard]] double default_steps(const Case& resolved, const Loading& loading, const StepSizes& sizes);

/// The loading spread over a given number of steps.
[[nodiscard]] Pace make_pace(const Solver& solver, const Loading& loading, const StepSizes& sizes,
                             std::int64_t steps);

}  // namespace mldpm
