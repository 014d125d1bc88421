// What the decay of a pressure pulse between closed reservoirs says of the specimen.
#pragma once

#include "analysis/post.h"

namespace mldpm {

/// Gives each stage that is a pulse its `decay_rate` and `apparent_permeability`, and the summary those of
/// the last. Warns of a pulse that gives none.
void add_pulses(PostResult& post, const Case& resolved, const RunResult& run);

}  // namespace mldpm
