// Why a sample of a run may not be what a laboratory would measure.
#pragma once

#include <string>
#include <vector>

#include "analysis/curves.h"
#include "case/case.h"
#include "lattice/results.h"

namespace mldpm {

/// Short texts, and none if the sample can be trusted. A check whose column the history lacks finds nothing.
[[nodiscard]] std::vector<std::string> doubts_at(const Case& resolved, const RunResult& run,
                                                 const Sample& sample);

}  // namespace mldpm
