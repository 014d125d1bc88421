#include "simulation/pace.h"

#include <algorithm>
#include <cmath>

namespace mldpm {
namespace {

using Driver = Loading::Driver;

/// The wave crossings in which the solid settles to the pressures of one flow step of a consolidation.
constexpr double relaxation_per_flow_step = 4;

/// Past the peak a specimen slides and its forces change slowly, so the steps may grow: in proportion to the
/// displacement from this multiple of the expected peak on, and up to this factor.
constexpr double speed_up_from = 2, top_speed = 8;

/// A quasi-static test's progress against its steps, in units of the progress per step near the peak.
struct Profile {
    double start_steps;  ///< over which the rate rises from 0
    double knee;         ///< the progress at which it begins to rise again
    double end;          ///< the progress at the end of the loading

    Profile(const Loading& loading, double steps_to_peak)
        : start_steps(2 * loading.gentle_start * steps_to_peak),
          knee(speed_up_from * steps_to_peak),
          end(steps_to_peak) {
        if (loading.driver == Driver::travel) {
            end *= std::max(loading.travel.at(loading.duration) / loading.peak_displacement, 1.0);
        }
    }

    [[nodiscard]] double at(double step) const {
        const double beyond = step - start_steps / 2 - knee;
        const double rising = knee * std::log(top_speed);
        if (beyond <= 0) {
            return Travel{1, start_steps}.at(step);
        }
        return beyond < rising ? knee * std::exp(beyond / knee) : top_speed * (knee + beyond - rising);
    }
    [[nodiscard]] double steps() const {
        const double fastest_from = std::min(end, top_speed * knee);
        if (end <= knee) {
            return Travel{1, start_steps}.time_to(end);
        }
        return start_steps / 2 + knee + knee * std::log(fastest_from / knee) +
               (end - fastest_from) / top_speed;
    }
};

std::int64_t usual_flow_steps(const Solver& solver, Driver driver) {
    const bool led_by_water = driver != Driver::travel && driver != Driver::ramp;
    return solver.flow_steps.value_or(led_by_water || solver.inertia == Inertia::dynamic ? 200 : 40);
}

std::function<double(double)> make_clock(const Solver& solver, const Loading& loading,
                                         const StepSizes& sizes) {
    const double duration = loading.duration;
    if (solver.inertia == Inertia::dynamic || loading.driver == Driver::pump) {
        return [=](double share) { return duration * share; };
    }
    if (loading.driver == Driver::held_load || loading.driver == Driver::shut_in) {
        // A settlement and a leak start as the root of time.
        return [=](double share) { return duration * share * share; };
    }
    if (loading.driver == Driver::pulse) {
        // However long the stage is, the decay gets three quarters of the steps.
        const double decay = std::min(loading.decay_time / 0.75, duration), rest = duration - decay;
        const double power = std::max(std::log(0.01 * decay / std::max(rest, decay)) / std::log(0.75), 1.0);
        return [=](double share) { return decay * share + rest * std::pow(share, power); };
    }
    const Profile profile(loading, steps_to_peak(solver, sizes));
    return [=, steps = profile.steps()](double share) {
        const double done = profile.at(share * steps) / profile.end;
        return loading.driver == Driver::travel ? loading.travel.time_to(done * loading.travel.at(duration))
                                                : done * duration;
    };
}

}  // namespace

double Travel::at(double time) const {
    return velocity * (time < ramp_time ? time * time / (2 * ramp_time) : time - ramp_time / 2);
}

double Travel::time_to(double distance) const {
    const double unramped = distance / velocity;
    return 2 * unramped < ramp_time ? std::sqrt(2 * unramped * ramp_time) : unramped + ramp_time / 2;
}

double steps_to_peak(const Solver& solver, const StepSizes& sizes) {
    // An elastic bar that is loaded over N crossings has a kinetic energy of 1 / (3 N^2) of its strain
    // energy. Cracking before the peak releases more, hence the margin.
    return 3 * sizes.loading_crossing / std::sqrt(solver.kinetic_energy_tolerance);
}

double needed_steps(const Solver& solver, const Loading& loading, const StepSizes& sizes) {
    if (solver.inertia == Inertia::dynamic) {
        return std::ceil(loading.duration / sizes.stable_step);
    }
    switch (loading.driver) {
        case Driver::held_load:
            return std::ceil(static_cast<double>(usual_flow_steps(solver, loading.driver)) *
                             relaxation_per_flow_step * sizes.loading_crossing);
        case Driver::pulse:
            // Its pressures change by little in one flow step, so the solid need not settle fully.
            return std::ceil(static_cast<double>(usual_flow_steps(solver, loading.driver)) *
                             sizes.loading_crossing / 2);
        case Driver::pump:
        case Driver::shut_in:
            // The peak comes about half way, and the crack then runs in a tenth of the time.
            return loading.overtime * std::ceil(4 * steps_to_peak(solver, sizes));
        default:
            return std::ceil(Profile(loading, steps_to_peak(solver, sizes)).steps());
    }
}

double default_steps(const Case& resolved, const Loading& loading, const StepSizes& sizes) {
    const Solver& solver = resolved.solver;
    const std::int64_t flow_steps =
        loading.has_bore() ? solver.flow_steps.value_or(0) : usual_flow_steps(solver, loading.driver);
    return std::max({needed_steps(solver, loading, sizes), 100.0,
                     static_cast<double>(10 * resolved.output.frames),
                     loading.overtime * static_cast<double>(flow_steps)});
}

Pace make_pace(const Solver& solver, const Loading& loading, const StepSizes& sizes, std::int64_t steps) {
    std::int64_t flow_steps = usual_flow_steps(solver, loading.driver);
    if (loading.has_bore() && !solver.flow_steps) {
        // A crack gets its water only at flow steps, so rare ones would hold it back as a thicker fluid does.
        flow_steps = std::clamp<std::int64_t>(steps / std::llround(4 * loading.overtime), 1, 10000);
    }
    return {steps, std::min(flow_steps, steps), loading.duration, make_clock(solver, loading, sizes)};
}

}  // namespace mldpm
