#include "simulation/plan.h"

#include <algorithm>

#include "core/error.h"

namespace mldpm {
namespace {

constexpr double rows_per_leg = 600;
/// The wave crossings for which a specimen settles at the end of a leg.
constexpr double settling_crossings = 12;

/// The legs after the seating, as far as they can be known beforehand: a stress is taken to leave the end
/// where it is.
std::vector<Course> expected_courses(const Case& resolved, const Rig& rig, const StepSizes& sizes) {
    std::vector<Course> courses;
    for (LegStart start{.stage = 1}; start.stage < rig.stages.size();) {
        const Course& course = courses.emplace_back(resolved, rig, start, sizes);
        start.stage = course.last_stage() + 1;
        start.displacement = course.displacement(course.expected().duration);
        start.heading = course.heading();
    }
    return courses;
}

double total_duration(const std::vector<Course>& courses) {
    double duration = 0;
    for (const Course& course : courses) {
        duration += course.expected().duration;
    }
    return duration;
}

void check_steps(const Case& resolved, double duration, double steps, std::size_t facets) {
    constexpr double most_steps = 1e8, most_facet_steps = 1e15;
    if (steps <= most_steps && steps * static_cast<double>(facets) <= most_facet_steps) {
        return;
    }
    const char* cure = "Lower test.displacement, or raise solver.kinetic_energy_tolerance.";
    if (resolved.solver.steps) {
        cure = "Lower solver.steps.";
    } else if (resolved.solver.inertia == Inertia::dynamic) {
        cure = !resolved.stages.empty() ? "Give every stage a short duration or a high velocity, or set "
                                          "solver.inertia = \"quasi-static\"."
               : resolved.test.velocity.has_value()
                   ? "Raise test.velocity, or set solver.inertia = \"quasi-static\"."
                   : "Shorten test.duration, or set solver.inertia = \"quasi-static\".";
    }
    throw InputError(
        "this test of {:.3g} s would take at least {:.1e} steps of {} facets; the limits are {:.0e} steps "
        "and {:.0e} facet-steps.\n  {}",
        duration, steps, facets, most_steps, most_facet_steps, cure);
}

bool needs_seating(const Case& resolved, const Rig& rig) {
    const Stage& seating = rig.stages.front();
    const auto is_on = [&](const std::string& name) {
        return seating.setpoints.contains(name) && seating.setpoints.at(name) != 0;
    };
    return seating.stress.value_or(0) != 0 ||
           std::ranges::any_of(rig.pressures, is_on, &PressureActuator::name) ||
           (resolved.test.drainage != Drainage::dry && (is_on(actuator::inlet) || is_on(actuator::outlet)));
}

}  // namespace

void check_affordable(const Case& resolved, const Rig& rig, double longest_step, std::size_t facets) {
    const double duration = total_duration(expected_courses(resolved, rig, {.stable_step = longest_step}));
    const double least = resolved.solver.inertia == Inertia::dynamic ? duration / longest_step : 0;
    check_steps(resolved, duration,
                resolved.solver.steps ? static_cast<double>(*resolved.solver.steps) : least, facets);
}

Plan::Plan(Case& resolved, const Rig& rig, const StepSizes& sizes, std::size_t facets)
    : asked_(resolved), rig_(rig), sizes_(sizes) {
    Solver& solver = resolved.solver;
    const std::vector<Course> courses = expected_courses(resolved, rig, sizes);
    seating_steps_ =
        needs_seating(resolved, rig) ? std::ceil(rig.seating_crossings * sizes.seating_crossing) : 0;
    double derived = 0, needed = 0;
    for (const Course& course : courses) {
        derived += default_steps(resolved, course.expected(), sizes);
        needed += needed_steps(solver, course.expected(), sizes);
    }
    take_users_steps(derived, needed);
    const double steps = seating_steps_ + std::round(refinement_ * derived);
    check_steps(resolved, total_duration(courses), steps, facets);

    steps_before_ = {0, seating_steps_};
    for (const Course& course : courses) {
        steps_before_.resize(course.last_stage() + 1, steps_before_.back());
        steps_before_.push_back(steps_before_.back() + steps_of(course.expected()));
    }
    solver.steps = static_cast<std::int64_t>(steps);
    if (courses.size() == 1) {
        const auto loading = static_cast<std::int64_t>(steps - seating_steps_);
        if (solver.flow_steps.value_or(0) > loading) {
            throw InputError(
                "solver.flow_steps = {} is more than the {} mechanical steps of the loading.\n  Lower it, or "
                "raise solver.steps.",
                solver.flow_steps.value_or(0), loading);
        }
        solver.flow_steps = make_pace(solver, courses.front().expected(), sizes, loading).flow_steps;
    }
}

void Plan::take_users_steps(double derived_loading, double needed_loading) {
    if (!asked_.solver.steps) {
        return;
    }
    const auto steps = static_cast<double>(*asked_.solver.steps);
    if (asked_.solver.inertia == Inertia::quasi_static) {
        seating_steps_ =
            std::min(std::round(seating_steps_ * steps / (seating_steps_ + derived_loading)), steps - 1);
    } else if (steps < seating_steps_ + needed_loading) {
        throw InputError(
            "solver.steps = {} is too few for a stable dynamic run.\n  Give at least {:.0f}, or leave it "
            "out.",
            steps, seating_steps_ + needed_loading);
    }
    refinement_ = (steps - seating_steps_) / derived_loading;
}

double Plan::steps_of(const Loading& loading) const {
    const bool dynamic = asked_.solver.inertia == Inertia::dynamic;
    return std::max(std::round(refinement_ * default_steps(asked_, loading, sizes_)),
                    dynamic ? needed_steps(asked_.solver, loading, sizes_) : 1);
}

void Plan::archive(Archive& archive) {
    archive("step_sizes", sizes_);
    archive("seating_steps", seating_steps_);
    archive("refinement", refinement_);
}

Leg Plan::leg(const LegStart& start) const {
    const Course course(asked_, rig_, start, sizes_);
    if (course.is_seating()) {
        // The seating is a search for equilibrium, so its clock stands still.
        const auto steps = static_cast<std::int64_t>(seating_steps_);
        return {course, Schedule({steps, 0, 0, [](double) { return 0.0; }}, {}, 0, false)};
    }
    const Solver& solver = asked_.solver;
    const bool quasi_static = solver.inertia == Inertia::quasi_static;
    const double steps = steps_of(course.longest()), expected_steps = steps_of(course.expected());
    Pace pace = make_pace(solver, course.longest(), sizes_, static_cast<std::int64_t>(steps));
    pace.flow_steps_per_row =
        std::max<std::int64_t>(pace.flow_steps / static_cast<std::int64_t>(2 * rows_per_leg), 1);
    // Rows and flow steps are spaced for the expected length, however long the leg then is.
    pace.flow_steps = std::min<std::int64_t>(
        std::llround(static_cast<double>(pace.flow_steps) * steps / expected_steps), pace.steps);
    const std::int64_t rows = rig_.is_led_by_water() || course.goal().is_pulse
                                  ? 0
                                  : std::llround(rows_per_leg * steps / expected_steps);

    Leg leg{course, Schedule(pace, course.marks(asked_), rows, quasi_static)};
    // An end on a spring may be in the middle of a slip when the drive arrives.
    const bool ends_at_speed = course.is_whole_test() && !asked_.test.frame_stiffness &&
                               (course.heading() != 0 || asked_.stages.empty());
    if (quasi_static && !rig_.is_led_by_water() && !course.goal().is_pulse && !ends_at_speed) {
        leg.braking_steps = refinement_ * steps_to_peak(solver, sizes_) / 2;
        leg.settling_steps =
            std::llround(std::ceil(refinement_ * settling_crossings * sizes_.loading_crossing));
    }
    return leg;
}

double Plan::usual_travel_per_step() const {
    return rig_.moving_end.value().peak_displacement / (refinement_ * steps_to_peak(asked_.solver, sizes_));
}

double Plan::progress(const Leg& leg, double steps) const {
    const double before = steps_before_[leg.course.start().stage];
    return std::min(before + steps, steps_before_[leg.course.last_stage() + 1]) / steps_before_.back();
}

}  // namespace mldpm
