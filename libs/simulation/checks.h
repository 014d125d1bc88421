// What a run refuses before it starts, and what it warns of when it ends.
#pragma once

#include "case/case.h"
#include "lattice/mesh.h"
#include "simulation/controller.h"

namespace mldpm {

/// Throws InputError if the run cannot fit in memory or cannot end. Takes next to no time or memory itself.
void check_limits(const Case& resolved, const Rig& rig, const Mesh& mesh);

struct FinishedRun {
    const Case& resolved;
    const Rig& rig;
    const RunSummary& summary;
    const History& history;
    Controller::Shortfall shortfall;
    std::size_t cells;
};

[[nodiscard]] std::vector<std::string> find_warnings(const FinishedRun& run);

}  // namespace mldpm
