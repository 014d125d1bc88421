// A rig's sizes, which come from the mesh itself: it may be imported, or edited since its case was written.
#pragma once

#include "laboratory/rig.h"

namespace mldpm {

/// Throws InputError if the specimen has no two ends normal to z, or plainly lies on its side.
void check_upright(const Case& resolved, const Exterior& exterior);

/// Sets the rig's height, section, diameter and axis. Where the case's sizes are not the mesh's, it gets the
/// mesh's, and the rig a warning. A specimen that is no prism loses the traits that need one.
void measure_specimen(Rig& rig, Case& resolved, const Exterior& exterior);

}  // namespace mldpm
