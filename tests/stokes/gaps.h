// The gaps between a specimen's cells in one frame. The cells are rigid, so their motion gives the gaps
// exactly.
#pragma once

#include "laboratory/exterior.h"
#include "lattice/results.h"
#include "stokes/voxels.h"

namespace mldpm {

/// By how much the tetrahedra have grown in all, which is all but the gaps' volume.
[[nodiscard]] double volume_gained(const Mesh& mesh, const Frame& frame);

/// Fluid is what lies inside the deformed tetrahedra and in no moved and turned cell. The inlet lies beyond
/// the top and the outlet beyond the base. `edge` is a voxel's, in metres.
[[nodiscard]] Voxels voxelise(const Mesh& mesh, const DualLattice& dual, const Frame& frame, double edge);

}  // namespace mldpm
