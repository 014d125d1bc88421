// What the kinds of test are built from: groups of keys, and the usual actuators.
#pragma once

#include <initializer_list>

#include "laboratory/kinds.h"

namespace mldpm {

using KeyGroup = std::vector<std::string_view>;

/// What `confine` reads.
inline const KeyGroup confinement_keys{"test.effective_confinement", "test.confining_pressure",
                                       "test.intermediate_confinement"};
/// The pore pressures at the two ends, and their reservoirs.
inline const KeyGroup through_flow_keys{"test.inlet_pressure", "test.outlet_pressure", "test.inlet_volume",
                                        "test.outlet_volume"};
/// What a rig with a moving end needs.
inline const KeyGroup moving_end_keys{"test.displacement", "test.slip_past_peak", "test.velocity",
                                      "test.ramp_time",    "test.sample_at",      "test.frame_stiffness"};
/// What a rig with platens needs.
inline const KeyGroup platen_keys{"test.static_friction", "test.kinetic_friction"};

/// The default of solver.law_tolerance for a test whose stresses stay near the rock's strength or above.
/// Under a small load, the lazy law's error would be a drag on the open cracks.
[[nodiscard]] Default lazy_if_quasi_static();

[[nodiscard]] KeyGroup joined(std::initializer_list<KeyGroup> groups);

/// Puts the confinement on the chosen part of the surface. In a true triaxial test, the faces normal to y
/// get the intermediate confinement instead.
void confine(Rig& rig, const Case& resolved, const Exterior& exterior, const Exterior::Choice& chosen);

/// Adds a support named "top" and one named "base", which act along z on the chosen nodes of those ends.
void support_ends(Rig& rig, const Exterior& exterior, const std::variant<Platen, Grip>& hold,
                  const Exterior::Choice& chosen = everywhere);

/// Holds the motion along z, and leaves the nodes free to slide and turn.
constexpr Grip sliding_grip{{false, false, true}};
/// Also holds the turns about x and y.
constexpr Grip guide{{false, false, true, true, true, false}};
constexpr Grip clamp{{true, true, true, true, true, true}};

/// How far the end travels while the specimen bounces off it and back. 0 unless the test is dynamic.
[[nodiscard]] double travel_in_a_bounce(const Rig& rig, const Case& resolved);

/// Rounds up to two digits, so that a derived length reads like a chosen one.
[[nodiscard]] double rounded_up(double value);

/// About the coefficient at which a joint begins to slip.
[[nodiscard]] double friction_of(const Joint& joint);

}  // namespace mldpm
