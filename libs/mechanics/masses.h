// The cells' inertia: true masses for a dynamic test, and the stiffness diagonal on which the mass scaling of
// a quasi-static test is based. Only the values of a rank's own nodes are complete.
#pragma once

#include <vector>

#include "lattice/rock.h"

namespace mldpm {

/// A cell's entries in a diagonal mass or stiffness matrix: one for all three translations, and one for all
/// three rotations.
struct CellDiagonal {
    double linear = 0, angular = 0;
};

/// Each cell's mass, in kg, and moment of inertia, in kg m^2. A facet adds the mass m = rho A l / 6 to both
/// of its cells, and the inertia 0.4 m r^2 of a solid sphere, where r is the distance from the node to the
/// facet's centroid.
[[nodiscard]] std::vector<CellDiagonal> true_masses(const Mesh& mesh, const Edges& edges, const Rock& rock);

/// For each cell, the mean of the three translational diagonal terms of the elastic stiffness, in N/m, and of
/// the three rotational ones, in N m. Scaled masses proportional to these give every cell the same natural
/// frequency, so that small cells do not limit the time step.
[[nodiscard]] std::vector<CellDiagonal> stiffness_diagonal(const Mesh& mesh, const Edges& edges,
                                                           const Rock& rock);

}  // namespace mldpm
