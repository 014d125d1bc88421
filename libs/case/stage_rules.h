// What a loading programme may ask for.
#pragma once

#include "case/settings.h"

namespace mldpm {

/// Throws InputError, with the place of the key, if a [[stage]] table is empty, names what the test cannot
/// control, or has keys that contradict each other.
void check_stage_tables(const Settings& settings, const Case& resolved);

}  // namespace mldpm
