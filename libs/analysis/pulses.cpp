#include "analysis/pulses.h"

#include <fmt/format.h>

#include "analysis/regression.h"
#include "case/pulse_decay.h"

namespace mldpm {
namespace {

/// The decay is followed down to this share of the first difference. Beyond it a laboratory sees only noise.
constexpr double least_share = 2e-3;
/// Until the difference has fallen by this share over the fitted time, faster modes may still be in it.
constexpr double least_fall = 0.05;

}  // namespace

void add_pulses(PostResult& post, const Case& resolved, const RunResult& run) {
    const Table& history = run.history;
    const std::vector<double>&inlet = history["inlet_pressure"], &outlet = history["outlet_pressure"],
          &time = history["time"];
    std::size_t next = 0;
    for (StageEnd& end : post.summary.stages) {
        const std::size_t first = std::exchange(next, end.row + 1);
        if (history["is_pulse"][end.row] == 0) {
            continue;
        }
        const auto share = [&](std::size_t row) {
            return (inlet[row] - outlet[row]) / (inlet[first] - outlet[first]);
        };
        std::size_t last = first;
        // In a stage that outlasts its pulse the steps grow, and then follow the decay too coarsely.
        while (last < end.row && share(last + 1) >= least_share &&
               time[last + 1] - time[last] < 1.5 * (time[first + 1] - time[first])) {
            ++last;
        }
        // The faster modes have died away by the second half.
        std::vector<double> times, logarithms;
        for (std::size_t row = first; row <= last; ++row) {
            if (2 * time[row] >= time[first] + time[last]) {
                times.push_back(time[row]);
                logarithms.push_back(std::log(share(row)));
            }
        }
        const std::optional<Line> line = times.size() >= 5 ? fit_line(times, logarithms) : std::nullopt;
        if (!line || !(line->slope < 0)) {
            post.warnings.push_back(
                fmt::format("the pulse of stage {} has no steady decay, so it gives no permeability.\n"
                            "  Make the pulse larger, or let the pressures even out in a stage before it.",
                            end.stage));
            continue;
        }
        const double pressure = (inlet[last] + outlet[last]) / 2;
        post.summary.decay_rate = end.decay_rate = -line->slope;
        post.summary.apparent_permeability = end.apparent_permeability =
            -line->slope /
            decay_rate_per_permeability(resolved, run.summary.flow_area, run.summary.height, pressure);
        if (logarithms.front() - logarithms.back() < least_fall) {
            post.warnings.push_back(fmt::format(
                "the pulse of stage {} has hardly begun to decay, so its permeability may be too high.\n"
                "  Leave out its duration, and it lasts as long as it needs.",
                end.stage));
        }
    }
}

}  // namespace mldpm
