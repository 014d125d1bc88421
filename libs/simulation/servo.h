// How the moving end moves where its travel is not prescribed: under stress control, or on a frame's spring.
#pragma once

#include <algorithm>
#include <cmath>

namespace mldpm {

/// The end moves as one more mass, with local damping, under the target less the specimen's resistance.
struct Servo {
    /// So much heavier than the cells that it touches, the end leaves the stable time step as it is.
    static constexpr double mass_per_stiffness = 8;
    static constexpr double damping = 0.6;

    double mass = 0;            ///< over the time step squared, in N/m
    double fastest = HUGE_VAL;  ///< the most travel in one step

    /// The travel in the next step, after `last` in this one.
    [[nodiscard]] double next_step(double last, double unbalanced_force) const {
        const double drag = damping * std::copysign(unbalanced_force, last > 0 ? 1 : -1);
        return std::clamp(last + (unbalanced_force - drag) / mass, -fastest, fastest);
    }
};

/// The end as a mass that the drive pushes through a spring. All are in N/m, with the time in steps.
struct SprungEnd {
    double mass = 0, stiffness = 0, dashpot = 0;

    /// The travel in the next step, after `last` in this one. `unbalanced_force` counts the drive's next step
    /// but not the end's, and the dashpot resists what the end travels beyond `expected`. The step is
    /// implicit, so no spring is too stiff for it.
    [[nodiscard]] double next_step(double last, double expected, double unbalanced_force) const {
        return (mass * last + dashpot * expected + unbalanced_force) / (mass + dashpot + stiffness);
    }
};

/// Tells a specimen that cannot bear a stress from one that is only slow to take it up: the end has run on
/// for a set distance, and the stress has come no nearer to its target.
struct RunawayWatch {
    double best_stress = 0;   ///< the nearest to the target since the stress was last on it
    double displacement = 0;  ///< where that was

    /// `cleared` is the furthest that the end had been before: up to there it may only be closing a gap.
    /// Likewise on the way back to 0, where a crack that closes may push the end before it.
    [[nodiscard]] bool has_run_away(double stress, double target, double tolerance, double now,
                                    double cleared, double distance) {
        const double sense = target > stress ? 1 : -1;
        if (std::abs(target - stress) <= tolerance || sense * (stress - best_stress) > 0) {
            *this = {stress, now};
        }
        return (sense > 0 ? now - std::max(displacement, cleared) : std::min(displacement, 0.0) - now) >
               distance;
    }
};

}  // namespace mldpm
