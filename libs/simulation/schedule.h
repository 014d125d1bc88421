// When, among the loading's mechanical steps, the history gets a row, the water moves and a frame is taken.
#pragma once

#include <span>

#include "simulation/pace.h"

namespace mldpm {

/// A row of the history.
struct Stop {
    std::int64_t step = 0;
    bool flow = false;
    bool frame = false;
};

class Schedule {
public:
    /// Every sample and frame ends a flow step. In a quasi-static test the clock is bent a little so that
    /// they fall exactly on a step. In a dynamic one, or if they crowd, they take the nearest step, and share
    /// it if need be. Throws InputError if there are more of them than steps.
    Schedule(const Case& resolved, Pace pace, bool rows_between_flow_steps);

    [[nodiscard]] const Pace& pace() const { return pace_; }
    /// The first is step 0, and the last is the end.
    [[nodiscard]] std::span<const Stop> stops() const { return stops_; }
    [[nodiscard]] double time(std::int64_t step) const;

private:
    struct Anchor {
        std::int64_t step = 0;
        double share = 0;  ///< of the clock's steps
        double time = 0;
    };
    /// Returns the stops that the frames and the two ends call for.
    std::vector<Stop> add_anchors(const Case& resolved);
    void add_stops(std::span<const Stop> fixed, bool rows_between_flow_steps);

    Pace pace_;
    std::vector<Anchor> anchors_;
    std::vector<Stop> stops_;
};

}  // namespace mldpm
