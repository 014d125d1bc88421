// The case that a run used, for the tools that come after it.
#pragma once

#include "case/case.h"
#include "stages/stage_file.h"

namespace mldpm {

/// Reads `resolved_case`. Its kind of test may be one that this build lacks, since the run's traits say all
/// that the later tools need. Throws InputError if the text is no case.
[[nodiscard]] Case recorded_case(const InputFile& input);

}  // namespace mldpm
