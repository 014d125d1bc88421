// How long a run will be, before its mesh exists.
#pragma once

#include <cstdint>

#include "laboratory/exterior.h"

namespace mldpm {

/// The steps that `mldpm-run` would plan on a mesh of so many facets. `exterior` gives the specimen's shape,
/// and may be that of a much coarser mesh. Throws InputError where `mldpm-run` would.
[[nodiscard]] std::int64_t expected_steps(Case resolved, const Exterior& exterior, double facets);

}  // namespace mldpm
