// The volumetric strain of every tetrahedron in every step, for the facet laws that feel it.
#pragma once

#include <span>

#include "mechanics/added_strain.h"
#include "mechanics/layout.h"

namespace mldpm {

struct TetStrains {
    /// Sixteen tetrahedra, one to a lane.
    struct Block {
        std::array<Lanes<Index>, 4> corners;
        Lanes<float> strain_per_change;  ///< of the triple product of the edges from the first corner
    };

    TetStrains(const Mesh& mesh, const Layout& layout, bool is_corotational);

    /// Moves the nodes by their increments, which must include the ghosts', and finds the strains.
    void follow(std::span<const NodeRecord> increments, const Layout& layout);

    /// From now on the strains leave out the mean of what their corners' cells add, which no facet feels.
    void leave_out(const AddedStrain& added, const Mesh& mesh);

    bool corotational;
    HugeVector<Block> blocks;
    std::vector<Vec3> displacement;   ///< by node, in the layout's unit of length
    HugeVector<NodeRecord> corners;   ///< by node: that displacement, and then its first position
    HugeVector<Lanes<float>> by_tet;  ///< the strains, by block
    std::vector<float> by_chunk;      ///< the same, in the order of `Layout::chunk_tets`
    std::vector<float> added_by_tet;  ///< what `by_chunk` leaves out, if anything
};

}  // namespace mldpm
