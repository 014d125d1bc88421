#include "simulation/schedule.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.h"

namespace mldpm {
namespace {

/// Over fewer steps, making up half a step would change the velocity enough to show in the force.
constexpr std::int64_t shortest_bend = 10;

double share_at(const Pace& pace, double time) {
    double low = 0, high = 1;
    for (int halving = 0; halving < 60; ++halving) {
        const double middle = (low + high) / 2;
        (pace.clock(middle) < time ? low : high) = middle;
    }
    return high;
}

}  // namespace

Schedule::Schedule(Pace pace, std::vector<Mark> marks, std::int64_t rows, bool may_bend)
    : pace_(std::move(pace)) {
    if (std::ssize(marks) > pace_.steps) {
        throw InputError(
            "the loading's {} steps are too few for its {} samples and frames.\n  Raise solver.steps.",
            pace_.steps, marks.size());
    }
    std::ranges::stable_sort(marks, {}, &Mark::time);
    add_stops(add_anchors(marks, may_bend), rows);
}

std::vector<Stop> Schedule::add_anchors(std::span<const Mark> marks, bool may_bend) {
    const std::int64_t steps = pace_.steps;
    std::int64_t later_stages = std::ranges::count_if(marks, &Mark::ends_stage);
    anchors_.emplace_back();
    std::vector<Stop> fixed(1);
    for (const Mark& mark : marks) {
        const double share = share_at(pace_, mark.time);
        // Each later stage needs a step of its own, and one that ends here must too.
        const std::int64_t latest = steps - later_stages - (mark.ends_stage || later_stages == 0 ? 0 : 1);
        const std::int64_t earliest = mark.ends_stage ? fixed.back().step + 1 : 1;
        const std::int64_t step = std::max(
            std::min<std::int64_t>(std::llround(share * static_cast<double>(steps)), latest), earliest);
        later_stages -= mark.ends_stage ? 1 : 0;
        if (step > fixed.back().step) {
            fixed.push_back({.step = step, .frame = true, .ends_stage = mark.ends_stage});
        }
        const bool has_room = std::min(step - anchors_.back().step, steps - step) >= shortest_bend;
        if (may_bend && (has_room || mark.ends_stage)) {
            anchors_.push_back({step, share, mark.time});
        }
    }
    anchors_.push_back({steps, 1, pace_.duration});
    if (fixed.back().step < steps) {
        fixed.push_back({.step = steps});
    }
    return fixed;
}

void Schedule::add_stops(std::span<const Stop> fixed, std::int64_t rows) {
    const std::int64_t steps = pace_.steps;
    std::int64_t flow_steps = 0;
    for (std::size_t k = 1; k < fixed.size(); ++k) {
        const std::int64_t start = fixed[k - 1].step;
        const std::int64_t length = fixed[k].step - start;
        const std::int64_t due = (2 * pace_.flow_steps * fixed[k].step + steps) / (2 * steps) - flow_steps;
        const std::int64_t parts = std::clamp<std::int64_t>(due, 1, length);
        flow_steps += parts;
        for (std::int64_t part = 1; part <= parts; ++part) {
            const std::int64_t from = start + length * (part - 1) / parts;
            const std::int64_t span = start + length * part / parts - from;
            const std::int64_t own_rows =
                std::clamp<std::int64_t>((2 * rows * span + steps) / (2 * steps), 1, span);
            for (std::int64_t row = 1; row <= own_rows; ++row) {
                stops_.push_back({.step = from + span * row / own_rows,
                                  .flow = row == own_rows,
                                  .row = part % pace_.flow_steps_per_row == 0});
            }
        }
        stops_.back().row = true;
        stops_.back().frame = fixed[k].frame;
        stops_.back().ends_stage = fixed[k].ends_stage;
    }
}

double Schedule::time(double step) const {
    const auto step_of = [](const Anchor& anchor) { return static_cast<double>(anchor.step); };
    const auto next = std::ranges::lower_bound(anchors_, step, {}, step_of);
    if (next == anchors_.end()) {
        // One step past the end tells the last step its velocity.
        return 2 * anchors_.back().time - time(step_of(anchors_.back()) - 1);
    }
    if (step_of(*next) == step) {
        return next->time;
    }
    const Anchor& last = *(next - 1);
    const double part = (step - step_of(last)) / (step_of(*next) - step_of(last));
    return pace_.clock(std::lerp(last.share, next->share, part));
}

std::int64_t Schedule::step_at(double time) const {
    std::int64_t low = 0, high = pace_.steps;
    while (low < high) {
        const std::int64_t middle = std::midpoint(low, high);
        if (this->time(static_cast<double>(middle)) < time) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return high;
}

}  // namespace mldpm
