// Boreholes that are not in the mesh. Each is a line source, which opens into the tetrahedra and the joints'
// polygons around it. See "Joints" in docs/model.md.
#pragma once

#include "flow/ports.h"
#include "lattice/planes.h"

namespace mldpm {

/// A hole along z, from `bottom` to `top`.
struct Well {
    Side side = Side::inlet;
    Vec3 bottom, top;
    double radius = 0;
};

/// The mouths of this rank's own tetrahedra. Throws InputError if no rank has any. Collective.
[[nodiscard]] std::vector<Mouth> mouths_of(const Well& well, const Mesh& mesh, const Planes& planes);

}  // namespace mldpm
