#include "simulation/schedule.h"

#include <algorithm>

#include "core/error.h"

namespace mldpm {
namespace {

constexpr std::int64_t history_rows = 600;
/// Over fewer steps, making up half a step would change the velocity enough to show in the force.
constexpr std::int64_t shortest_bend = 10;

/// The times of the samples and the evenly spaced frames, ascending and without repeats.
std::vector<double> frame_times(const Case& resolved, double duration) {
    std::vector<double> times;
    if (resolved.test.sample_at) {
        for (const double displacement : *resolved.test.sample_at) {
            times.push_back(Travel{resolved.test.velocity, resolved.test.ramp_time}.time_to(displacement));
        }
    } else {
        times.push_back(duration);
    }
    const auto samples = static_cast<std::ptrdiff_t>(times.size());
    for (std::int64_t k = 1; k <= resolved.output.frames; ++k) {
        const double time = duration * (static_cast<double>(k) / static_cast<double>(resolved.output.frames));
        if (std::none_of(times.begin(), times.begin() + samples,
                         [&](double sample) { return std::abs(sample - time) <= 1e-9 * duration; })) {
            times.push_back(time);
        }
    }
    std::ranges::sort(times);
    return times;
}

double share_at(const Pace& pace, double time) {
    double low = 0, high = 1;
    for (int halving = 0; halving < 60; ++halving) {
        const double middle = (low + high) / 2;
        (pace.clock(middle) < time ? low : high) = middle;
    }
    return high;
}

}  // namespace

Schedule::Schedule(const Case& resolved, Pace pace, bool rows_between_flow_steps) : pace_(std::move(pace)) {
    add_stops(add_anchors(resolved), rows_between_flow_steps);
}

std::vector<Stop> Schedule::add_anchors(const Case& resolved) {
    const std::int64_t steps = pace_.loading_steps;
    const std::vector<double> times = frame_times(resolved, pace_.duration);
    if (static_cast<std::int64_t>(times.size()) > steps) {
        throw InputError(
            "the loading's {} steps are too few for its {} samples and frames.\n  Raise solver.steps.", steps,
            times.size());
    }
    anchors_.emplace_back();
    std::vector<Stop> fixed(1);
    for (const double time : times) {
        const double share = share_at(pace_, time);
        const std::int64_t step = std::max<std::int64_t>(std::llround(share * static_cast<double>(steps)), 1);
        if (step > fixed.back().step) {
            fixed.push_back({.step = step, .frame = true});
        }
        const bool has_room = std::min(step - anchors_.back().step, steps - step) >= shortest_bend;
        if (has_room && resolved.solver.inertia == Inertia::quasi_static) {
            anchors_.push_back({step, share, time});
        }
    }
    anchors_.push_back({steps, 1, pace_.duration});
    if (fixed.back().step < steps) {
        fixed.push_back({.step = steps});
    }
    return fixed;
}

void Schedule::add_stops(std::span<const Stop> fixed, bool rows_between_flow_steps) {
    const std::int64_t steps = pace_.loading_steps;
    stops_.emplace_back();
    std::int64_t flow_steps = 0;
    for (std::size_t k = 1; k < fixed.size(); ++k) {
        const std::int64_t start = fixed[k - 1].step;
        const std::int64_t length = fixed[k].step - start;
        const std::int64_t due = (2 * pace_.flow_steps * fixed[k].step + steps) / (2 * steps) - flow_steps;
        const std::int64_t parts = std::clamp<std::int64_t>(due, 1, length);
        flow_steps += parts;
        for (std::int64_t part = 1; part <= parts; ++part) {
            const std::int64_t from = stops_.back().step;
            const std::int64_t span = start + length * part / parts - from;
            const std::int64_t rows =
                rows_between_flow_steps
                    ? std::clamp<std::int64_t>((2 * history_rows * span + steps) / (2 * steps), 1, span)
                    : 1;
            for (std::int64_t row = 1; row <= rows; ++row) {
                stops_.push_back({.step = from + span * row / rows, .flow = row == rows});
            }
        }
        stops_.back().frame = fixed[k].frame;
    }
}

double Schedule::time(std::int64_t step) const {
    const auto next = std::ranges::lower_bound(anchors_, step, {}, &Anchor::step);
    if (next == anchors_.end()) {
        // One step past the end tells the last step its velocity.
        return 2 * anchors_.back().time - time(anchors_.back().step - 1);
    }
    if (next->step == step) {
        return next->time;
    }
    const Anchor& last = *(next - 1);
    const double part = static_cast<double>(step - last.step) / static_cast<double>(next->step - last.step);
    return pace_.clock(std::lerp(last.share, next->share, part));
}

}  // namespace mldpm
