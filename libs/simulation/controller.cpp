#include "simulation/controller.h"

#include <algorithm>
#include <utility>

namespace mldpm {
namespace {

/// The share of the seating in which the pressures rise. The rest lets the specimen settle.
constexpr double rising_share = 0.5;

/// Under stress control the end moves at most this much faster than at the test's usual pace, which keeps
/// it quasi-static. While it is at that limit, the target moves on at only `waiting_rate` of its own pace.
constexpr double servo_speed_limit = 2, waiting_rate = 1.0 / 32;
/// A stress has been reached within the first of these shares, and is steady within the second.
constexpr double stress_tolerance = 0.01, steady_tolerance = 0.002;
/// A target near 0 is measured against this share of the stress that the leg starts from.
constexpr double least_stress_scale = 0.05;
/// A stress that is not steady by this multiple of the usual settling is taken as it is.
constexpr std::int64_t longest_settling = 10;

/// The dashpot of an end on a frame's spring, over the one that is critical while the specimen slides freely.
constexpr double overdamping = 1.25;
/// While that end slips at its speed limit, the programme all but stands still.
constexpr double slipping_rate = 1.0 / 1024;
/// It is at rest if the spring and the specimen agree to the first of these shares of the force. It settles
/// anew whenever it has moved by the second, of the displacement at the peak.
constexpr double rest_tolerance = 5e-4, creep_tolerance = 2e-3;

/// A pumped leg hurries by at most this factor, and keeps at least this many flow steps.
constexpr double most_haste = 12, fewest_flow_steps = 300;
/// It hurries while a flow step moves the cracks' pressure by less than this many tensile strengths, over the
/// number of its flow steps, and while its kinetic energy is under this share of its tolerance.
constexpr double crack_tolerance = 100, kinetic_share = 0.25;

}  // namespace

Controller::Controller(Case& resolved, const Rig& rig, const StepSizes& sizes, std::size_t facets)
    : resolved_(resolved), rig_(rig), plan_(resolved, rig, sizes, facets), leg_(plan_.leg({})) {
    state_.end = static_cast<double>(leg_.schedule.pace().steps);
    state_.leg_is_over = has_arrived();
    // A first leg that cannot be laid out is refused now, and not after the seating.
    static_cast<void>(first_pace());
}

bool Controller::finished() const {
    return state_.leg_is_over &&
           (state_.shortfall != Shortfall::none || leg_.course.last_stage() + 1 == rig_.stages.size());
}

void Controller::begin_next_leg(const History& history, std::optional<double> permeability) {
    const LegStart start{.stage = leg_.course.last_stage() + 1,
                         .time = state_.time,
                         .displacement = state_.displacement,
                         .stress = history.rows().back().force / rig_.loaded_area,
                         .furthest = state_.furthest,
                         .heading = leg_.course.heading(),
                         .permeability = permeability.value_or(0)};
    leg_ = plan_.leg(start);
    state_ = {.start = start,
              .stage = start.stage,
              .end = static_cast<double>(leg_.schedule.pace().steps),
              .time = start.time,
              .displacement = start.displacement,
              .furthest = start.furthest,
              .end_step = start.stage == 1 ? 0 : state_.end_step,
              .own = state_.own,
              .own_furthest = state_.own_furthest,
              .own_cleared = state_.own_furthest,
              .own_settling = state_.own,
              .seated_force = history.rows().front().force,
              .watch = {start.stress, state_.own}};
    follow_peak(history);
}

void Controller::advance() {
    state_.stage += std::exchange(state_.stage_is_over, false) ? 1 : 0;
    state_.settled_steps += has_arrived() ? 1 : 0;
    state_.position = state_.next_position;
    if (is_seating()) {
        return;
    }
    const Stage& goal = leg_.course.goal();
    state_.leg_time = leg_.schedule.time(state_.position);
    const std::optional<double> frame = frame_stiffness();
    const double drive_before = state_.displacement;
    state_.own = goal.stress || frame ? state_.own + rig_.moving_end.value().sense * state_.end_step
                                      : leg_.course.displacement(state_.leg_time);
    state_.own_furthest = std::max(state_.own_furthest, state_.own);
    if (!frame) {
        state_.displacement = state_.own;
    } else if (goal.stress) {
        // The drive is where the spring bears the target.
        const double force = leg_.course.stress(state_.leg_time) * rig_.loaded_area;
        state_.displacement = state_.own + (force - state_.seated_force) / *frame;
    } else {
        state_.displacement = leg_.course.displacement(state_.leg_time);
    }
    state_.last_furthest = std::exchange(state_.furthest, std::max(state_.furthest, state_.displacement));
    if (goal.stress && goal.velocity) {
        // The clock is the drive's travel over its velocity. It may not stand still, since water flows by it.
        const double travel = frame ? state_.displacement - drive_before : state_.end_step;
        state_.time += std::max(std::abs(travel), 1e-6 * plan_.usual_travel_per_step()) / *goal.velocity;
    } else {
        state_.time = state_.start.time + state_.leg_time;
    }
}

double Controller::seated_share() const {
    if (!is_seating() || has_arrived()) {
        return 1;
    }
    const double risen = std::min(state_.position / (rising_share * state_.end), 1.0);
    return risen * risen * (3 - 2 * risen);
}

double Controller::setpoint(std::string_view actuator) const {
    return leg_.course.setpoint(actuator, state_.leg_time);
}

double Controller::next_stop_time() const {
    return state_.start.time +
           leg_.schedule.time(static_cast<double>(leg_.schedule.stops()[state_.next_stop].step));
}

PortValues Controller::ports(bool at_next_stop) const {
    const double time = at_next_stop ? next_stop_time() - state_.start.time : state_.leg_time;
    const Course& course = leg_.course;
    return {{course.setpoint(actuator::inlet, time), course.setpoint(actuator::outlet, time)},
            {course.setpoint(actuator::pump, time), 0}};
}

double Controller::test_force(double support_force) const {
    const MovingEnd& end = rig_.moving_end.value();
    return end.sense * (support_force - setpoint(actuator::confinement) * end.covered_area);
}

double Controller::next_position(double rate) const {
    if (leg_.braking_steps == 0) {
        return !rig_.has_bore() || is_seating()
                   ? state_.position + rate
                   : std::min(state_.position + state_.haste,
                              static_cast<double>(leg_.schedule.stops()[state_.next_stop].step));
    }
    // A speed in proportion to the root of the way that is left is a steady deceleration.
    rate = std::min(rate, std::sqrt(std::max(state_.end - state_.position, 0.0) / leg_.braking_steps));
    double limit = state_.end;
    if (const std::span<const Stop> stops = leg_.schedule.stops().subspan(state_.next_stop); !stops.empty()) {
        // A frame is taken exactly where it is due.
        const auto step = static_cast<double>(stops.front().step);
        limit = stops.front().frame && step > state_.position ? std::min(step, limit) : limit;
    }
    return std::min(state_.position + rate, limit);
}

double Controller::drive_end(const EndReading& reading) {
    state_.next_position = next_position(state_.is_slipping ? slipping_rate : 1);
    const Course& course = leg_.course;
    if (course.goal().stress) {
        state_.end_step = follow_stress(reading);
    } else if (frame_stiffness() && !is_seating()) {
        state_.end_step = follow_frame(reading);
    } else if (course.heading() != 0) {
        state_.end_step = rig_.moving_end.value().sense * travel_to(state_.next_position);
    } else {
        state_.end_step = 0;
    }
    return state_.end_step;
}

std::optional<double> Controller::frame_stiffness() const {
    return rig_.moving_end ? rig_.moving_end->frame_stiffness : std::nullopt;
}

double Controller::travel_to(double position) const {
    const Travel& travel = leg_.course.longest().travel;
    return leg_.course.heading() * (travel.at(leg_.schedule.time(position)) - travel.at(state_.leg_time));
}

double Controller::follow_frame(const EndReading& reading) {
    const MovingEnd& end = rig_.moving_end.value();
    SprungEnd sprung{.mass = reading.servo_mass, .stiffness = end.frame_stiffness.value()};
    // The end's share of the drive's travel, while the specimen is elastic.
    const double share = end.peak_displacement / (end.peak_displacement + end.frame_stretch());
    double fastest = HUGE_VAL;
    if (leg_.braking_steps > 0) {
        // The masses are scaled, so their momentum must not carry the end past its place of rest.
        const double specimen_mass =
            end.peak_force / end.peak_displacement * plan_.crossing() * plan_.crossing();
        sprung.dashpot = 2 * overdamping * std::sqrt((sprung.mass + specimen_mass) * sprung.stiffness);
        fastest = servo_speed_limit *
                  std::max(plan_.usual_travel_per_step(), share * std::abs(travel_to(state_.position + 1)));
    }
    const double force = test_force(reading.resistance), drive_step = travel_to(state_.next_position);
    const double unbalanced =
        state_.seated_force + sprung.stiffness * (state_.displacement - state_.own) - force;
    const double step = sprung.next_step(end.sense * state_.end_step, share * drive_step,
                                         unbalanced + sprung.stiffness * drive_step);
    state_.is_slipping = std::abs(step) > fastest;
    watch_frame(force, unbalanced);
    return end.sense * std::clamp(step, -fastest, fastest);
}

void Controller::watch_frame(double force, double unbalanced_force) {
    const MovingEnd& end = rig_.moving_end.value();
    const double scale = std::max(std::abs(force), least_stress_scale * end.peak_force);
    state_.steps_on_target =
        std::abs(unbalanced_force) <= rest_tolerance * scale ? state_.steps_on_target + 1 : 0;
    if (std::abs(state_.own - state_.own_settling) > creep_tolerance * end.peak_displacement) {
        state_.own_settling = state_.own;
        state_.settled_steps = 0;
    }
    if (state_.is_slipping && std::abs(state_.own) > rig_.height / 2) {
        state_.shortfall = Shortfall::crushed_by_frame;
    }
}

double Controller::follow_stress(const EndReading& reading) {
    const MovingEnd& end = rig_.moving_end.value();
    Servo servo{reading.servo_mass};
    if (leg_.braking_steps > 0) {
        servo.fastest = servo_speed_limit * plan_.usual_travel_per_step();
    }
    const double target = setpoint(actuator::confinement) * end.covered_area +
                          end.sense * leg_.course.stress(state_.leg_time) * rig_.loaded_area;
    const double step = servo.next_step(state_.end_step, seated_share() * target - reading.resistance);
    if (std::abs(step) == servo.fastest) {
        state_.next_position = next_position(waiting_rate);
    }
    if (!is_seating()) {
        watch_stress(test_force(reading.resistance) / rig_.loaded_area);
    }
    return step;
}

void Controller::watch_stress(double stress) {
    const Course& course = leg_.course;
    const double target = course.stress(state_.leg_time);
    const double error = std::abs(stress - target);
    // The forces are single precision, so even a target of 0 from 0 needs a scale.
    const double noise = 1e-3 * (rig_.material.solid.tensile_strength + setpoint(actuator::confinement));
    // A change of confinement shakes the end too, whatever stress it holds.
    const double shaken = least_stress_scale * std::abs(setpoint(actuator::confinement) -
                                                        course.setpoint(actuator::confinement, 0));
    const double range =
        std::max({std::abs(course.stress(0)), std::abs(course.goal().stress.value()), noise, shaken});
    const double scale = std::max({std::abs(target), least_stress_scale * range, noise});
    state_.steps_on_target = error <= steady_tolerance * scale ? state_.steps_on_target + 1 : 0;

    const bool gave_way =
        state_.watch.has_run_away(stress, target, stress_tolerance * range, state_.own, state_.own_cleared,
                                  rig_.moving_end.value().peak_displacement);
    const bool fell_short = leg_.settling_steps > 0 && has_settled() && error > stress_tolerance * range;
    if (gave_way || fell_short || std::abs(state_.own) > rig_.height) {
        state_.shortfall = Shortfall::stress_out_of_reach;
    }
}

bool Controller::has_settled() const {
    const std::int64_t usual = leg_.settling_steps;
    const bool is_prescribed = !leg_.course.goal().stress && !frame_stiffness();
    const bool steady = is_prescribed || state_.steps_on_target >= usual / 4;
    return has_arrived() && state_.settled_steps >= (steady ? usual : longest_settling * usual);
}

bool Controller::passes_new_sample() const {
    const auto& samples = resolved_.test.sample_at;
    return samples && std::ranges::any_of(*samples, [&](double sample) {
               return state_.last_furthest < sample && sample <= state_.furthest;
           });
}

Stop Controller::pass_stop() {
    const std::span<const Stop> stops = leg_.schedule.stops();
    Stop due = stops[state_.next_stop++];
    if (state_.haste > 1) {
        for (int passed = 1; passed < std::lround(state_.haste) && state_.next_stop + 1 < stops.size() &&
                             !stops[state_.next_stop].frame;
             ++passed) {
            due.row = due.row || stops[state_.next_stop].row;
            ++state_.next_stop;
        }
        state_.next_position = next_position(1);
    }
    return due;
}

void Controller::follow_cracks(double pressure_change, double kinetic_ratio) {
    const auto flow_steps =
        static_cast<double>(leg_.schedule.pace().flow_steps) / leg_.course.longest().overtime;
    const double allowed = crack_tolerance * rig_.material.solid.tensile_strength / flow_steps;
    const double excess =
        std::max(pressure_change / allowed,
                 kinetic_ratio / (kinetic_share * resolved_.solver.kinetic_energy_tolerance));
    const double factor = excess > 0 ? std::clamp(1 / std::sqrt(excess), 0.7, 1.05) : 1.05;
    state_.haste =
        std::clamp(factor * state_.haste, 1.0, std::clamp(flow_steps / fewest_flow_steps, 1.0, most_haste));
}

std::optional<Stop> Controller::take_stop() {
    const std::span<const Stop> stops = leg_.schedule.stops();
    const Stage& goal = leg_.course.goal();
    if (has_settled() || state_.shortfall != Shortfall::none) {
        state_.leg_is_over = true;
        if (state_.shortfall == Shortfall::none && goal.passes_peak() &&
            state_.end == static_cast<double>(leg_.schedule.pace().steps)) {
            state_.shortfall = Shortfall::no_peak;
        }
        return is_seating() ? std::nullopt : std::optional(stops.back());
    }
    // The row at the leg's end waits until the specimen has settled.
    if (has_arrived() || is_seating()) {
        return std::nullopt;
    }
    std::optional<Stop> stop;
    if (state_.position >= static_cast<double>(stops[state_.next_stop].step)) {
        stop = pass_stop();
        state_.stage_is_over = stop->ends_stage;
    }
    // Under stress control the schedule cannot know when the end will pass a sample.
    return goal.stress && passes_new_sample() ? Stop{.flow = true, .frame = true} : stop;
}

void Controller::follow_peak(const History& history) {
    const Stage& goal = leg_.course.goal();
    // Once all that is pumped leaves by the outer faces, no crack grows any more.
    const Row& row = history.rows().back();
    if (goal.fracture_length && !state_.leg_is_over &&
        (row.fracture_length >= *goal.fracture_length || (row.inflow > 0 && row.outflow > 0.99 * row.inflow &&
                                                          row.stage == static_cast<double>(state_.stage)))) {
        state_.end = static_cast<double>(leg_.schedule.stops()[state_.next_stop].step);
    }
    if (!goal.follows_failure() || state_.leg_is_over) {
        return;
    }
    std::int64_t end = leg_.schedule.pace().steps;
    if (goal.until_broken) {
        end = history.row_of_breakage() ? 0 : end;
    } else if (const Peak peak = history.peak(); peak.row + 1 < history.rows().size()) {
        const double target =
            std::max(peak.slip_origin + goal.slip_past_peak.value(), goal.displacement.value_or(-HUGE_VAL));
        end = leg_.schedule.step_at(leg_.course.time_to(target));
    }
    // The leg needs one more step for its last row. Where it is already far enough, that one is very short.
    const double least = leg_.braking_steps > 0 ? 1e-3 : 1;
    state_.end = std::max(static_cast<double>(end), state_.position + least);
}

void Controller::archive(Archive& archive) {
    archive("controller", state_);
    plan_.archive(archive);
    leg_ = plan_.leg(state_.start);
}

}  // namespace mldpm
