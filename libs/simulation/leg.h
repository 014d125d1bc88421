// A leg is what the solver runs without a break: one stage, or several that only cut one motion into parts.
// It says where every actuator should be at each of its steps.
#pragma once

#include "laboratory/rig.h"
#include "simulation/schedule.h"

namespace mldpm {

/// The state of the actuators between two legs. A leg is a run of stages with no rest between them. With the
/// rig, this state fixes the next leg, so a checkpoint needs nothing else of the programme.
struct LegStart {
    std::size_t stage = 0;
    double time = 0, displacement = 0, stress = 0;
    double furthest = 0;      ///< the largest displacement so far
    double heading = 0;       ///< 1 or -1 if the last leg drove the end forwards or back, else 0
    double permeability = 0;  ///< the specimen's, which says how long a pulse takes; 0 if it is not known
};

/// What a leg does, apart from its steps.
class Course {
public:
    /// `rig` must outlive this. `sizes` only gives a length to a stage that has none.
    Course(const Case& resolved, const Rig& rig, const LegStart& start, const StepSizes& sizes);

    [[nodiscard]] const LegStart& start() const { return start_; }
    [[nodiscard]] std::size_t last_stage() const { return last_stage_; }
    [[nodiscard]] bool is_seating() const { return start_.stage == 0; }
    [[nodiscard]] bool is_whole_test() const {
        return start_.stage == 1 && last_stage_ + 1 == rig_->stages.size();
    }
    /// The last of the leg's stages.
    [[nodiscard]] const Stage& goal() const { return rig_->stages[last_stage_]; }
    [[nodiscard]] double heading() const { return heading_; }

    /// How long the leg lasts at most, and how long it probably will. They differ only if it ends past a
    /// peak.
    [[nodiscard]] const Loading& longest() const { return longest_; }
    [[nodiscard]] const Loading& expected() const { return expected_; }

    // Times count from the leg's start.
    [[nodiscard]] double setpoint(std::string_view actuator, double time) const;
    /// The target under stress control, which is when the goal has a stress.
    [[nodiscard]] double stress(double time) const;
    /// Where the end is under displacement control, and when it gets to a displacement.
    [[nodiscard]] double displacement(double time) const;
    [[nodiscard]] double time_to(double displacement) const;

    /// The samples that the end passes for the first time, the ends of stages and the evenly spaced frames.
    [[nodiscard]] std::vector<Mark> marks(const Case& resolved) const;

private:
    /// Joins the later stages that go on with the same motion.
    void join_stages();
    void plan_travel(const Case& resolved);

    const Rig* rig_;
    LegStart start_;
    std::size_t last_stage_;
    double heading_ = 0;
    Loading longest_, expected_;
};

struct Leg {
    Course course;
    Schedule schedule;
    /// A leg that another follows comes to rest: it slows down over its last steps, as many as
    /// `braking_steps`, and then its clock stops while the specimen settles. 0 for a leg that ends at speed.
    double braking_steps = 0;
    std::int64_t settling_steps = 0;
};

}  // namespace mldpm
