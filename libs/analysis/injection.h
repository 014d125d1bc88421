// What the pressure record of a pumped bore says: where the rock broke down, and where its crack closed
// again. See docs/fracturing.md.
#pragma once

#include "analysis/post.h"

namespace mldpm {

/// Sets the summary's `peak_passed` and its keys of injection. `peak` is the row of the highest pressure.
void add_injection(PostResult& post, const Case& resolved, const RunResult& run, std::size_t peak);

}  // namespace mldpm
