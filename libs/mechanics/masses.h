// The cells' inertia: true masses for a dynamic test, and the stiffnesses on which the mass scaling of
// a quasi-static test is based. Only the values of a rank's own nodes are complete.
#pragma once

#include <vector>

#include "lattice/rock.h"

namespace mldpm {

/// A cell's entries in a diagonal mass or stiffness matrix: one for all three translations, and one for all
/// three rotations.
struct CellDiagonal {
    double linear = 0, angular = 0;

    CellDiagonal& operator+=(const CellDiagonal& other) {
        return *this = {linear + other.linear, angular + other.angular};
    }
};

/// Each cell's mass, in kg, and moment of inertia, in kg m^2. A facet adds the mass m = rho A l / 6 to both
/// of its cells, and the inertia 0.4 m r^2 of a solid sphere, where r is the distance from the node to the
/// facet's centroid.
[[nodiscard]] std::vector<CellDiagonal> true_masses(const Mesh& mesh, const Edges& edges, const Rock& rock);

/// How stiffly each cell is held while all the others stand still, in N/m and in N m.
struct CellStiffnesses {
    std::vector<double> mean;  ///< against translation, over all directions
    /// The means against translation and against rotation, both raised until no motion of the cell is
    /// stiffer. A facet joins only two cells, so with these as masses no frequency of the lattice exceeds the
    /// root of 2, and no small or lopsided cell limits the time step.
    std::vector<CellDiagonal> bound;
};
[[nodiscard]] CellStiffnesses cell_stiffnesses(const Mesh& mesh, const Edges& edges, const Rock& rock);

}  // namespace mldpm
