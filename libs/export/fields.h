// What mldpm-post shows ParaView: the grains, the cracks, the tetrahedra and the flow lattice.
#pragma once

#include "case/case.h"
#include "export/vtk_folder.h"
#include "hdf5/hdf5.h"

namespace mldpm {

/// Adds every frame of the run in `input` to `folder`, then calls `folder.finish()`. If the file has no
/// frames, exports its undeformed mesh, and its flow lattice if it has one. A facet is exported as a crack if
/// its opening or its slip exceeds `crack_threshold`, in m.
void export_fields(const hdf5::Group& input, const Case& resolved, double crack_threshold, VtkFolder& folder);

}  // namespace mldpm
