// A mesh in the order that the solvers need, and the way back to the order of its file.
#pragma once

#include <optional>

#include "lattice/dual.h"
#include "lattice/results.h"

namespace mldpm {

/// The solvers share their work out in ranges of nodes and tetrahedra, and the multigrid coarsens within each
/// range. So a range must be a compact part of the specimen, as it is along a Hilbert curve. A generated mesh
/// has that order already, and an imported or edited one may have any.
class Renumbering {
public:
    /// `mesh` must outlive this.
    explicit Renumbering(const Mesh& mesh);

    /// Each tetrahedron keeps the order of its corners, and so of its faces and facets.
    [[nodiscard]] const Mesh& mesh() const { return sorted_ ? *sorted_ : original_; }

    /// The original mesh's flow lattice, in the numbers of `mesh()`.
    [[nodiscard]] DualLattice sorted(DualLattice dual) const;

    /// A frame of `mesh()`, in the numbers of the original.
    [[nodiscard]] Frame restored(Frame frame) const;

private:
    const Mesh& original_;
    std::optional<Mesh> sorted_;                   ///< none if the original is in order
    std::vector<Index> node_number_, tet_number_;  ///< the new number of each of the original's
};

}  // namespace mldpm
