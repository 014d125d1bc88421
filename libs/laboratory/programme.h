// From the case's [[stage]] tables, or from [test] alone, to the rig's stages.
#pragma once

#include "laboratory/rig.h"

namespace mldpm {

/// The rig has its seating and, unless it has a moving end, the stage that its kind runs by default. This
/// replaces that stage with the case's programme, if there is one, and gives every stage all its setpoints
/// and a clock. Throws InputError if a stage asks for what the rig cannot do.
void add_programme(Rig& rig, Case& resolved);

/// Whether the faces normal to y ever have a pressure of their own.
[[nodiscard]] bool is_true_triaxial(const Case& resolved);

}  // namespace mldpm
