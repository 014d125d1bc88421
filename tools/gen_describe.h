// mldpm-gen --describe: a case as other programs need it, so that none has to parse a case or a unit itself.
#pragma once

#include "case/settings.h"
#include "stages/summary.h"

namespace mldpm {

/// docs/python.md lists the members. Throws InputError if the keys contradict each other.
[[nodiscard]] Summary describe_case(const Settings& settings);

/// The size in SI of every unit that a case may use, by its dimension and its spelling.
[[nodiscard]] Summary describe_units();

}  // namespace mldpm
