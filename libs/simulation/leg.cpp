#include "simulation/leg.h"

#include <algorithm>

#include "case/pulse_decay.h"
#include "lattice/results.h"

namespace mldpm {
namespace {

using Driver = Loading::Driver;

/// Displacements that agree to this share are one.
constexpr double rounding = 1e-9;
/// A search for the peak is given up at this multiple of the expected displacement, or at half the height.
constexpr double longest_search = 20;
/// A pump that is to drive a crack to some length gives up at this multiple of the expected time.
constexpr double longest_pumping = 5;
/// A leg that starts from rest after another, or ramps a pressure, gathers speed over half its way.
constexpr double gentle_restart = 0.5;

/// The time in which a pulse falls by a factor of e^3, in a specimen of this permeability to a liquid.
double time_to_decay(const Case& resolved, const Rig& rig, const Stage& stage, double permeability) {
    const Pores& matrix = rig.material.pores;
    const double pressure = (stage.setpoints.at(actuator::inlet) + stage.setpoints.at(actuator::outlet)) / 2;
    const double slip = EquationOfState(resolved.fluid).slip(matrix.klinkenberg_pressure, pressure);
    const double liquid = permeability > 0 ? permeability : matrix.permeability;
    const double apparent = liquid + (slip - 1) * std::min(liquid, matrix.permeability);
    // A pulse that cannot pass is watched for a minute.
    return apparent > 0
               ? 3 / (apparent * decay_rate_per_permeability(resolved, rig.end_area, rig.height, pressure))
               : 60;
}

double heading_to(double from, double to) {
    return std::abs(to - from) <= rounding * std::abs(to) ? 0 : std::copysign(1.0, to - from);
}

}  // namespace

Course::Course(const Case& resolved, const Rig& rig, const LegStart& start, const StepSizes& sizes)
    : rig_(&rig), start_(start), last_stage_(start.stage) {
    heading_ = goal().passes_peak()  ? 1
               : goal().displacement ? heading_to(start.displacement, *goal().displacement)
                                     : 0;
    const bool dynamic = resolved.solver.inertia == Inertia::dynamic;
    if (heading_ != 0) {
        if (!dynamic) {
            join_stages();
        }
        plan_travel(resolved);
        return;
    }
    if (goal().is_pulse) {
        const double decay = time_to_decay(resolved, rig, goal(), start.permeability);
        expected_ = longest_ = {
            .driver = Driver::pulse, .duration = goal().duration.value_or(decay), .decay_time = decay};
        return;
    }
    // An end that is already at its target holds for a minute, or for a few true time steps.
    const double hold = dynamic ? 100 * sizes.stable_step : 60;
    longest_ = {.driver = rig.has_bore()
                              ? (goal().setpoints.at(actuator::pump) == 0 ? Driver::shut_in : Driver::pump)
                          : rig.has(trait::held_load) ? Driver::held_load
                                                      : Driver::ramp,
                .duration = goal().duration.value_or(hold)};
    if (!resolved.stages.empty()) {
        longest_.gentle_start = gentle_restart;
    }
    if (goal().fracture_length && goal().setpoints.at(actuator::pump) > 0 && !goal().duration) {
        longest_.duration = rig.ports.volume_to_pump / goal().setpoints.at(actuator::pump);
        expected_ = longest_;
        longest_.overtime = longest_pumping;
        longest_.duration *= longest_pumping;
        return;
    }
    expected_ = longest_;
}

void Course::join_stages() {
    const auto only_travels = [&](std::size_t number) {
        const Stage& stage = rig_->stages[number];
        return stage.displacement && !stage.slip_past_peak && stage.velocity && !stage.charges[Side::inlet] &&
               !stage.charges[Side::outlet] && stage.setpoints == rig_->stages[number - 1].setpoints;
    };
    for (; last_stage_ + 1 < rig_->stages.size(); ++last_stage_) {
        const Stage& next = rig_->stages[last_stage_ + 1];
        if (!only_travels(last_stage_) || !only_travels(last_stage_ + 1) ||
            next.velocity != goal().velocity ||
            heading_to(goal().displacement.value_or(0), next.displacement.value_or(0)) != heading_) {
            break;
        }
    }
}

void Course::plan_travel(const Case& resolved) {
    const MovingEnd& end = rig_->moving_end.value();
    const double to_peak = end.peak_displacement + end.frame_stretch();
    double likely = goal().displacement.value_or(start_.displacement), furthest = likely;
    if (goal().passes_peak()) {
        // A beam's force falls as the square of its deflection.
        const double slip = goal().slip_past_peak
                                ? *goal().slip_past_peak
                                : end.peak_displacement / std::sqrt(rig_->breakage.value().force_share);
        likely = std::max(likely, std::max(start_.displacement, 0.0) + to_peak + slip);
        const double room = rig_->height / 2 + 4 * end.frame_stretch();
        furthest = std::max(likely, std::min(longest_search * likely, start_.displacement + room));
    }
    const auto loading_to = [&](double displacement) {
        const double distance = std::abs(displacement - start_.displacement);
        const double ramp_time = resolved.test.ramp_time;
        const Travel travel = goal().velocity
                                  ? Travel{*goal().velocity, heading_ == start_.heading ? 0 : ramp_time}
                                  : Travel{distance / goal().duration.value(), 0};
        return Loading{Driver::travel, goal().duration.value_or(travel.time_to(distance)), travel, to_peak,
                       start_.stage == 1 ? end.gentle_start : std::max(end.gentle_start, gentle_restart)};
    };
    longest_ = loading_to(furthest);
    expected_ = loading_to(likely);
}

double Course::setpoint(std::string_view actuator, double time) const {
    const auto of = [&](const Stage& stage) {
        const auto found = stage.setpoints.find(actuator);
        return found == stage.setpoints.end() ? 0 : found->second;
    };
    const bool jumps =
        actuator == actuator::pump || (actuator == actuator::inlet && rig_->has(trait::reservoirs));
    if (is_seating() || jumps) {
        return of(goal());
    }
    return std::lerp(of(rig_->stages[start_.stage - 1]), of(goal()), std::min(time / longest_.duration, 1.0));
}

double Course::stress(double time) const {
    const double target = goal().stress.value();
    if (is_seating()) {
        return target;
    }
    const std::optional<double>& held = rig_->stages[start_.stage - 1].stress;
    const double from = start_.stage > 1 ? held.value_or(start_.stress) : start_.stress;
    return std::lerp(from, target, std::min(time / longest_.duration, 1.0));
}

double Course::displacement(double time) const {
    return start_.displacement + heading_ * longest_.travel.at(time);
}

double Course::time_to(double displacement) const {
    return longest_.travel.time_to(std::max(heading_ * (displacement - start_.displacement), 0.0));
}

std::vector<Mark> Course::marks(const Case& resolved) const {
    const double duration = longest_.duration;
    std::vector<Mark> marks;
    const auto add = [&](Mark mark) {
        const auto is_same = [&](const Mark& other) {
            return std::abs(other.time - mark.time) <= rounding * expected_.duration;
        };
        if (mark.ends_stage ||
            (mark.time <= (1 + rounding) * duration && std::ranges::none_of(marks, is_same))) {
            marks.push_back(mark);
        }
    };
    for (std::size_t number = start_.stage; number < last_stage_; ++number) {
        add({time_to(rig_->stages[number].displacement.value()), true});
    }
    for (const double sample : resolved.test.sample_at.value_or(std::vector<double>{})) {
        if (heading_ > 0 && heading_to(start_.furthest, sample) > 0) {
            add({time_to(sample)});
        }
    }
    // Only a test that [test] alone describes, and whose samples are elsewhere, has no frame at its end.
    if (!resolved.stages.empty() || !resolved.test.sample_at || goal().follows_failure()) {
        add({duration});
    }
    const auto frames = static_cast<double>(resolved.output.frames);
    for (std::int64_t k = 1; static_cast<double>(k) <= frames * (duration / expected_.duration); ++k) {
        add({expected_.duration * (static_cast<double>(k) / frames)});
    }
    return marks;
}

}  // namespace mldpm
