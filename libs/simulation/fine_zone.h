// Whether a graded specimen had its true grains where they mattered.
#pragma once

#include <string>
#include <vector>

#include "case/case.h"
#include "lattice/mesh.h"
#include "lattice/results.h"

namespace mldpm {

/// Warns if the main crack in `frame` has left the fine zone, or if the grains have outgrown the bedding.
/// `solid` is the prevailing material's, and says how wide a jump counts as a crack.
[[nodiscard]] std::vector<std::string> grading_warnings(const Case& resolved, const Solid& solid,
                                                        const Mesh& mesh, const Frame& frame);

}  // namespace mldpm
