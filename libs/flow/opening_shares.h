// How much of the facets' opening is room for water.
//
// An edge also lengthens when its cells slide past each other, and the facet law counts that as opening. So
// after much slip the facets' cracks hold more volume than the rock has gained. Scaling each tetrahedron's
// openings by the ratio of the two conserves the volume.
#pragma once

#include <algorithm>
#include <vector>

#include "core/parallel.h"
#include "lattice/mesh.h"

namespace mldpm {

/// The volume that some rock has gained beyond its solid's change, and the volume of its facets' cracks.
struct Gain {
    float room = 0, cracks = 0;

    Gain& operator+=(Gain other) { return *this = {room + other.room, cracks + other.cracks}; }
};

class OpeningShares {
public:
    /// `mesh` must outlive this.
    explicit OpeningShares(const Mesh& mesh);

    /// Takes each own tetrahedron's gain from gain_of(tet). Then calls use(tet, share) for each, with a share
    /// from 0 to 1, which is 1 without cracks. One sheared tetrahedron's gain means little, so the share is
    /// that of all the tetrahedra around its four nodes. Collective.
    template <typename GainOf, typename Use>
    void find(const GainOf& gain_of, const Use& use) {
        parallel_for(mesh_.own_tets(), [&](std::size_t tet) { by_tet_[tet] = gain_of(tet); });
        sum_around_nodes();
        parallel_for(mesh_.own_tets(), [&](std::size_t tet) {
            Gain around;
            for (const Index node : mesh_.tets[tet]) {
                around += by_node_[node];
            }
            const bool is_cracked = by_tet_[tet].cracks != 0 && around.cracks > 0;
            use(tet, is_cracked ? std::clamp(around.room / around.cracks, 0.0F, 1.0F) : 1);
        });
    }

private:
    void sum_around_nodes();

    const Mesh& mesh_;
    std::vector<std::size_t> start_;  ///< node i has the tetrahedra [start_[i], start_[i + 1]) of `around_`
    std::vector<Index> around_;
    std::vector<Gain> by_tet_, by_node_;
};

}  // namespace mldpm
