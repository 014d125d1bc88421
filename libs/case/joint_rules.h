// The defaults of the [[joint]] tables that follow from each other, and the rules between their keys.
#pragma once

#include "case/settings.h"

namespace mldpm {

/// Throws InputError if the keys of a joint or of a borehole do not go together.
void settle_joints(const Settings& settings, Case& resolved);

}  // namespace mldpm
