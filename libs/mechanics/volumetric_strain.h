// A tetrahedron's volumetric strain, from the motion of its four nodes.
#pragma once

#include <array>

#include "case/case.h"
#include "core/vec3.h"

namespace mldpm {

/// A third of the relative change of volume, so that a small uniform strain gives the facets' normal strain.
/// With small strains it is linear in the displacements.
[[nodiscard]] inline double volumetric_strain(const std::array<Vec3, 4>& corners,
                                              const std::array<Vec3, 4>& displacements,
                                              Kinematics kinematics) {
    const Vec3 a = corners[1] - corners[0];
    const Vec3 b = corners[2] - corners[0];
    const Vec3 c = corners[3] - corners[0];
    const Vec3 da = displacements[1] - displacements[0];
    const Vec3 db = displacements[2] - displacements[0];
    const Vec3 dc = displacements[3] - displacements[0];
    // Both volumes are signed, so the order of the corners does not matter.
    const double volume = dot(a, cross(b, c));
    const double change = kinematics == Kinematics::corotational
                              ? dot(a + da, cross(b + db, c + dc)) - volume
                              : dot(da, cross(b, c)) + dot(db, cross(c, a)) + dot(dc, cross(a, b));
    return change / (3 * volume);
}

}  // namespace mldpm
