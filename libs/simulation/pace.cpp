#include "simulation/pace.h"

#include <algorithm>

#include "core/error.h"
#include "core/units.h"

namespace mldpm {
namespace {

/// In wave crossings.
constexpr double relaxation_per_flow_step = 4;

/// Past the peak a specimen slides and its forces change slowly, so the steps may grow: in proportion to the
/// displacement from this multiple of the expected peak on, and up to this factor.
constexpr double speed_up_from = 2, top_speed = 8;

/// A quasi-static test's progress against its steps, in units of the progress per step near the peak.
struct Profile {
    double start_steps;  ///< over which the rate rises from 0
    double knee;         ///< the progress at which it begins to rise again

    [[nodiscard]] double at(double step) const {
        const double beyond = step - start_steps / 2 - knee;
        const double rising = knee * std::log(top_speed);
        if (beyond <= 0) {
            return Travel{1, start_steps}.at(step);
        }
        return beyond < rising ? knee * std::exp(beyond / knee) : top_speed * (knee + beyond - rising);
    }
    [[nodiscard]] double steps_to(double progress) const {
        const double fastest_from = std::min(progress, top_speed * knee);
        if (progress <= knee) {
            return Travel{1, start_steps}.time_to(progress);
        }
        return start_steps / 2 + knee + knee * std::log(fastest_from / knee) +
               (progress - fastest_from) / top_speed;
    }
};

/// Sets the clock, and returns the steps that keep the kinetic energy within its tolerance.
double pace_quasi_static(Pace& pace, const Case& resolved, const Rig& rig, double crossing) {
    const double duration = pace.duration;
    if (rig.control == Control::held_load) {
        // The settlement starts as the root of time.
        pace.clock = [=](double share) { return duration * share * share; };
        return static_cast<double>(pace.flow_steps) * relaxation_per_flow_step * crossing;
    }
    // An elastic bar that is loaded over N crossings has a kinetic energy of 1 / (3 N^2) of its strain
    // energy. Cracking before the peak releases more, hence the margin.
    const double steps_to_peak = 3 * crossing / std::sqrt(resolved.solver.kinetic_energy_tolerance);
    if (rig.control == Control::pumped) {
        // The peak comes about half way, and the crack then runs in a tenth of the time.
        pace.clock = [=](double share) { return duration * share; };
        return 4 * steps_to_peak;
    }
    const Travel travel{resolved.test.velocity, resolved.test.ramp_time};
    const bool driven = rig.control == Control::displacement;
    const double peaks = driven ? std::max(travel.at(duration) / rig.peak_displacement, 1.0) : 1;
    const Profile profile{2 * rig.gentle_start * steps_to_peak, speed_up_from * steps_to_peak};
    const double steps = profile.steps_to(peaks * steps_to_peak);
    pace.clock = [=](double share) {
        const double done = profile.at(share * steps) / (peaks * steps_to_peak);
        return driven ? travel.time_to(done * travel.at(duration)) : done * duration;
    };
    return steps;
}

}  // namespace

double Travel::at(double time) const {
    return velocity * (time < ramp_time ? time * time / (2 * ramp_time) : time - ramp_time / 2);
}

double Travel::time_to(double displacement) const {
    const double unramped = displacement / velocity;
    return 2 * unramped < ramp_time ? std::sqrt(2 * unramped * ramp_time) : unramped + ramp_time / 2;
}

double test_duration(const Case& resolved) {
    const Test& test = resolved.test;
    return test.displacement ? Travel{test.velocity, test.ramp_time}.time_to(*test.displacement)
                             : test.duration.value_or(0);
}

void check_affordable(const Case& resolved, double steps, std::size_t facets) {
    constexpr double most_steps = 1e8, most_facet_steps = 1e15;
    if (steps <= most_steps && steps * static_cast<double>(facets) <= most_facet_steps) {
        return;
    }
    const char* cure = "Lower test.displacement, or raise solver.kinetic_energy_tolerance.";
    if (resolved.solver.steps) {
        cure = "Lower solver.steps.";
    } else if (resolved.solver.inertia == Inertia::dynamic) {
        cure = resolved.test.displacement
                   ? "Raise test.velocity, or set solver.inertia = \"quasi-static\"."
                   : "Shorten test.duration, or set solver.inertia = \"quasi-static\".";
    }
    throw InputError(
        "this test of {:.3g} s would take at least {:.1e} steps of {} facets; the limits are {:.0e} steps "
        "and {:.0e} facet-steps.\n  {}",
        test_duration(resolved), steps, facets, most_steps, most_facet_steps, cure);
}

Pace set_pace(Case& resolved, const Rig& rig, const StepSizes& sizes, std::size_t facets) {
    Solver& solver = resolved.solver;
    const bool dynamic = solver.inertia == Inertia::dynamic;
    Pace pace;
    pace.duration = test_duration(resolved);
    pace.flow_steps = solver.flow_steps.value_or(rig.is_led_by_water() || dynamic ? 200 : 40);

    const Test& test = resolved.test;
    const bool needs_seating =
        rig.seated_pressure != 0 || rig.seating_force != 0 ||
        (test.drainage != Drainage::dry && test.inlet_pressure + test.outlet_pressure > 0);
    double seating = needs_seating ? std::ceil(rig.seating_length * sizes.seating_crossing) : 0;
    double loading = std::ceil(pace.duration / sizes.stable_step);
    if (dynamic) {
        pace.clock = [duration = pace.duration](double share) { return duration * share; };
    } else {
        loading = std::ceil(pace_quasi_static(pace, resolved, rig, sizes.loading_crossing));
    }
    const double stable_steps = seating + loading;
    // Even the shortest test should have steps enough for its flow steps, samples and frames.
    loading = std::max({loading, 100.0, static_cast<double>(10 * resolved.output.frames),
                        static_cast<double>(solver.flow_steps.value_or(
                            rig.control == Control::pumped ? 0 : pace.flow_steps))});
    const double derived_steps = seating + loading;
    if (solver.steps) {
        const auto steps = static_cast<double>(*solver.steps);
        seating = dynamic ? seating : std::min(std::round(seating * steps / derived_steps), steps - 1);
        loading = steps - seating;
        if (dynamic && steps < stable_steps) {
            throw InputError(
                "solver.steps = {} is too few for a stable dynamic run.\n  Give at least {:.0f}, or leave it "
                "out.",
                steps, stable_steps);
        }
    }
    check_affordable(resolved, seating + loading, facets);
    pace.seating_steps = static_cast<std::int64_t>(seating);
    pace.loading_steps = static_cast<std::int64_t>(loading);
    if (solver.flow_steps && pace.flow_steps > pace.loading_steps) {
        throw InputError(
            "solver.flow_steps = {} is more than the {} mechanical steps of the loading.\n  Lower it, or "
            "raise solver.steps.",
            pace.flow_steps, pace.loading_steps);
    }
    if (rig.control == Control::pumped && !solver.flow_steps) {
        // A crack gets its water only at flow steps, so rare ones would hold it back as a thicker fluid does.
        pace.flow_steps = std::clamp<std::int64_t>(pace.loading_steps / 4, 1, 10000);
    }
    pace.flow_steps = std::min(pace.flow_steps, pace.loading_steps);
    solver.steps = pace.seating_steps + pace.loading_steps;
    solver.flow_steps = pace.flow_steps;
    return pace;
}

}  // namespace mldpm
