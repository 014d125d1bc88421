// One stage of a loading programme: where each actuator is at its end, and how long it takes to get there.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "flow/ports.h"

namespace mldpm {

/// The names of the actuators that a case can set. A kind of test may add pressures of other names.
namespace actuator {
constexpr const char* confinement = "effective_confinement";
constexpr const char* intermediate = "intermediate_confinement";
constexpr const char* inlet = "inlet_pressure";
constexpr const char* outlet = "outlet_pressure";
constexpr const char* pump = "flow_rate";
constexpr const char* bore = "bore";  ///< a pressure that the pumped fluid sets, once the specimen is seated
}  // namespace actuator

/// By the actuator's name, in SI units. A pressure on the surface leaves out the balanced pore pressure.
using Setpoints = std::map<std::string, double, std::less<>>;

struct Stage {
    /// Pressures change linearly in time, and the pump changes its rate at the stage's start. A kind of test
    /// gives only those that change, and `make_rig` fills in the rest.
    Setpoints setpoints{};

    /// The moving end goes to a stress and holds it. Or else it travels until it has reached both the
    /// displacement and the slip past the peak, of those that are given. With none of the three it stays.
    std::optional<double> stress{}, displacement{}, slip_past_peak{};
    /// Whether it stops as soon as the rig's `breakage` has come about.
    bool until_broken = false;
    /// The length of a bore's crack at which it stops. It then needs no clock.
    std::optional<double> fracture_length{};

    /// One of these sets the clock: the moving end's speed, or the stage's length in seconds.
    std::optional<double> velocity{}, duration{};

    /// The reservoirs that are brought to their setpoints at the stage's start. Otherwise they stay closed.
    ByPort<bool> charges{};
    /// Whether it only lets a difference between the reservoirs decay. It then needs no clock.
    bool is_pulse = false;

    /// Whether the specimen's failure decides where the stage ends.
    [[nodiscard]] bool follows_failure() const { return slip_past_peak || until_broken; }
    /// Whether the end travels on for as far as the specimen's failure takes.
    [[nodiscard]] bool passes_peak() const { return slip_past_peak || (until_broken && !displacement); }
};

}  // namespace mldpm
