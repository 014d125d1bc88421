// The testing machine's controller. It steps through the legs of the programme, keeps the clock, and says
// where the actuators should be. It sees nothing of the specimen but the moving end's force.
#pragma once

#include "core/archive.h"
#include "flow/pore_fluid.h"
#include "simulation/history.h"
#include "simulation/plan.h"
#include "simulation/servo.h"

namespace mldpm {

class Controller {
public:
    /// Why a programme ended before its last stage did.
    enum class Shortfall : std::int64_t { none, stress_out_of_reach, no_peak, crushed_by_frame };

    /// See Plan. `resolved` and `rig` must outlive the controller.
    Controller(Case& resolved, const Rig& rig, const StepSizes& sizes, std::size_t facets);

    [[nodiscard]] const Leg& leg() const { return leg_; }
    [[nodiscard]] bool is_seating() const { return leg_.course.is_seating(); }
    /// The pace of the leg that follows the seating, which starts from a known place.
    [[nodiscard]] Pace first_pace() const { return plan_.leg({.stage = 1}).schedule.pace(); }
    [[nodiscard]] bool leg_is_over() const { return state_.leg_is_over; }
    [[nodiscard]] bool finished() const;
    [[nodiscard]] Shortfall shortfall() const { return state_.shortfall; }
    [[nodiscard]] double progress() const { return finished() ? 1 : plan_.progress(leg_, state_.position); }

    /// Goes on to the next leg, from where the history ends. `permeability` is the specimen's, if it is
    /// known.
    void begin_next_leg(const History& history, std::optional<double> permeability);
    /// Goes on to the next step, after the end has made the travel that `drive_end` last asked for.
    void advance();

    [[nodiscard]] std::size_t stage() const { return state_.stage; }
    /// Both count from the end of the seating.
    [[nodiscard]] double time() const { return state_.time; }
    [[nodiscard]] double displacement() const { return state_.displacement; }
    [[nodiscard]] double furthest_displacement() const { return state_.furthest; }
    /// The share of its pressures that the seating has put on so far, and 1 after it.
    [[nodiscard]] double seated_share() const;
    [[nodiscard]] double setpoint(std::string_view actuator) const;
    /// The time of the next stop, and the values at the ports then or now.
    [[nodiscard]] double next_stop_time() const;
    [[nodiscard]] PortValues ports(bool at_next_stop) const;

    /// What the controller reads of the moving end, with forces along the support's own direction.
    struct EndReading {
        double resistance = 0;
        double servo_mass = 0;  ///< as Servo::mass
    };
    /// Decides how far the leg gets in the next step. Returns the support's travel in it.
    double drive_end(const EndReading& reading);
    /// The test's force, when the moving end's support exerts this one.
    [[nodiscard]] double test_force(double support_force) const;

    /// What to record after this step, if anything. Call it once for each step, after `drive_end`.
    [[nodiscard]] std::optional<Stop> take_stop();
    /// A pumped leg is laid out finely enough for a running crack, and skips flow steps and mechanical ones
    /// alike while its cracks are quiet and it moves slowly. Call this after each flow step, with
    /// PoreFluid::change_in_cracks and the kinetic energy over the elastic one.
    void follow_cracks(double pressure_change, double kinetic_ratio);
    /// Call it after each new row, which may have moved the peak that the leg is to pass.
    void follow_peak(const History& history);

    void archive(Archive& archive);

private:
    [[nodiscard]] bool has_arrived() const { return state_.position >= state_.end; }
    [[nodiscard]] bool has_settled() const;
    [[nodiscard]] double next_position(double rate) const;
    [[nodiscard]] std::optional<double> frame_stiffness() const;
    /// The drive's travel from now to a place in the leg's schedule, under displacement control.
    [[nodiscard]] double travel_to(double position) const;
    double follow_frame(const EndReading& reading);
    void watch_frame(double force, double unbalanced_force);
    double follow_stress(const EndReading& reading);
    void watch_stress(double stress);
    [[nodiscard]] bool passes_new_sample() const;
    /// Returns the stop that is due, and chooses the next.
    Stop pass_stop();

    const Case& resolved_;
    const Rig& rig_;
    Plan plan_;
    Leg leg_;

    struct State {
        LegStart start;
        std::size_t stage = 0, next_stop = 0;
        /// Places in the leg's schedule, in its steps. A step covers less than one while the leg brakes, or
        /// while it waits for the stress.
        double position = 0, next_position = 1, end = 0;
        double haste = 1;  ///< how many of the schedule's steps one step covers, and so of its stops
        double leg_time = 0, time = 0;
        double displacement = 0, furthest = 0, last_furthest = 0;
        double end_step = 0;  ///< the support's travel in the next step
        /// The end's own displacement, which differs from the drive's only under a frame: now, at its
        /// furthest, at its furthest before this leg, and where it last began to settle.
        double own = 0, own_furthest = 0, own_cleared = 0, own_settling = 0;
        double seated_force = 0;   ///< the test's force at which the frame's spring is unstretched
        bool is_slipping = false;  ///< whether the frame would move the end faster than it may go
        std::int64_t settled_steps = 0, steps_on_target = 0;
        RunawayWatch watch;
        Shortfall shortfall = Shortfall::none;
        bool leg_is_over = false, stage_is_over = false;
    } state_;
};

}  // namespace mldpm
