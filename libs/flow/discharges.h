// The water's discharge through each element, at a frame of a finished run. A run does not store it.
#pragma once

#include "flow/conduits.h"
#include "lattice/results.h"

namespace mldpm {

/// In m^3/s from each inner element's first tetrahedron to its second, by the frame's openings and pressures.
[[nodiscard]] std::vector<double> element_discharges(const Mesh& mesh, const DualLattice& dual,
                                                     const Case& resolved, const RunSummary& run,
                                                     const Frame& frame);

}  // namespace mldpm
