// What a run refuses before it starts, and what it warns of when it ends.
#pragma once

#include "case/case.h"
#include "lattice/mesh.h"
#include "simulation/history.h"

namespace mldpm {

/// Throws InputError if the run cannot fit in memory or cannot end. Takes next to no time or memory itself.
void check_limits(const Case& resolved, const Mesh& mesh);

/// `lowest_pressure` is the lowest pore pressure of the whole run.
[[nodiscard]] std::vector<std::string> find_warnings(const Case& resolved, const Mesh& mesh,
                                                     const RunSummary& summary, std::span<const Row> rows,
                                                     double lowest_pressure);

}  // namespace mldpm
