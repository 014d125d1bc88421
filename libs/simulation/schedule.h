// When, among a leg's mechanical steps, the history gets a row, the water moves and a frame is taken.
#pragma once

#include <span>
#include <vector>

#include "simulation/pace.h"

namespace mldpm {

/// A step after which something is due.
struct Stop {
    std::int64_t step = 0;
    bool flow = false;
    bool frame = false;
    bool ends_stage = false;  ///< and another stage goes on with the same motion
    bool row = true;          ///< whether the history gets one; of very many flow steps, only some do
};

/// A time at which a frame is wanted.
struct Mark {
    double time = 0;
    bool ends_stage = false;
};

class Schedule {
public:
    /// Every mark ends a flow step. With `may_bend`, as in a quasi-static test, the clock is bent a little so
    /// that marks fall exactly on a step. Otherwise, or if they crowd, they take the nearest step, and share
    /// it if need be; but each stage ends on a step of its own. There are about `rows` stops, and never fewer
    /// than flow steps. Throws InputError if there are more marks than steps.
    Schedule(Pace pace, std::vector<Mark> marks, std::int64_t rows, bool may_bend);

    [[nodiscard]] const Pace& pace() const { return pace_; }
    /// They ascend from after the first step, and the last is the end.
    [[nodiscard]] std::span<const Stop> stops() const { return stops_; }
    /// The time after so many steps, which need not be whole. It is defined up to one step past the end.
    [[nodiscard]] double time(double step) const;
    /// The first step by which a time has come, or else the last step.
    [[nodiscard]] std::int64_t step_at(double time) const;

private:
    /// A step whose time is fixed. Between two of them the clock's share grows evenly.
    struct Anchor {
        std::int64_t step = 0;
        double share = 0;
        double time = 0;
    };
    /// Returns the stops that the marks and the two ends call for.
    std::vector<Stop> add_anchors(std::span<const Mark> marks, bool may_bend);
    void add_stops(std::span<const Stop> fixed, std::int64_t rows);

    Pace pace_;
    std::vector<Anchor> anchors_;
    std::vector<Stop> stops_;
};

}  // namespace mldpm
