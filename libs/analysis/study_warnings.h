// What speaks against a study's fits: doubtful runs and samples, mixed physics, and a size law that fails.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "analysis/scaling.h"

namespace mldpm {

/// `asked_slips` are those that the user named.
[[nodiscard]] std::vector<std::string> study_warnings(std::span<const StudyRun> runs,
                                                      const ScaleResult& scale,
                                                      std::span<const double> asked_slips);

/// The same for the envelopes of triaxial runs.
[[nodiscard]] std::vector<std::string> envelope_warnings(std::span<const StudyRun> runs,
                                                         const ScaleResult& scale);

}  // namespace mldpm
