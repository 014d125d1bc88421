// Why a sample of a run may not be what a laboratory would measure.
#pragma once

#include <string>
#include <vector>

#include "case/case.h"
#include "lattice/results.h"

namespace mldpm {

/// Short texts, and none if that row of the history can be trusted. A history of release 1.0 lacks the
/// columns for most of the checks.
[[nodiscard]] std::vector<std::string> doubts_at(const Case& resolved, const RunResult& run, std::size_t row);

}  // namespace mldpm
