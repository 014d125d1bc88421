// A tetrahedron's strain from its nodes' displacements, cracks included.
#pragma once

#include <array>
#include <span>

#include "lattice/mesh.h"

namespace mldpm {

struct Strain {
    /// Green's (F^T F - I) / 2, which a rigid rotation leaves at 0, as xx, yy, zz, xy, yz, xz.
    std::array<double, 6> tensor{};
    double volumetric = 0;  ///< the change of volume over the volume
};

/// Strain of tetrahedron `tet`, given the displacement of every node of the mesh, in m.
[[nodiscard]] Strain tet_strain(const Mesh& mesh, std::size_t tet, std::span<const Vec3> displacement);

}  // namespace mldpm
