// The volumetric strain of each tetrahedron, by which the compaction law measures the confinement of its
// facets. No other part of the facet law uses it.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "case/case.h"
#include "core/archive.h"
#include "mechanics/layout.h"

namespace mldpm {

/// A third of the relative change of volume, so that a small uniform strain gives the facets' normal strain.
/// With small strains it is linear in the displacements.
[[nodiscard]] double volumetric_strain(const std::array<Vec3, 4>& corners,
                                       const std::array<Vec3, 4>& displacements, Kinematics kinematics);

/// Accumulates the kernel's displacement increments, to compute the volumetric strain of each tetrahedron.
class TetVolumes {
public:
    TetVolumes(const Mesh& mesh, double length_unit, Kinematics kinematics);

    /// Moves the nodes, and sets each tetrahedron's volumetric strain.
    void move(std::span<const NodeRecord> increments, std::span<float> strains);

    void archive(Archive& archive) { archive("tet_corner_displacement", displacement_); }

private:
    decltype(Mesh::tets) tets_;
    std::vector<Vec3> nodes_, displacement_;  ///< in the kernel's unit of length
    Kinematics kinematics_;
};

}  // namespace mldpm
