// How well a joint conducts in each tetrahedron that it cuts. See "Joints" in docs/model.md.
#pragma once

#include <span>

#include "flow/network.h"
#include "lattice/planes.h"

namespace mldpm {

/// a^3 / 12 of one of the `planes` in each own tetrahedron, or 0 where it is not. `opening` is by facet.
/// Collective.
[[nodiscard]] Field transmissivities(const Mesh& mesh, const Planes& planes, const Plane& plane,
                                     std::span<const float> opening);

}  // namespace mldpm
