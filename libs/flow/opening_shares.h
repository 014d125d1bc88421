// How much of the facets' opening is room for water.
//
// An edge also lengthens when its cells slide past each other, and the facet law counts that as opening. So
// after much slip the facets' cracks hold more volume than the rock has gained. Scaling each tetrahedron's
// openings by the ratio of the two conserves the volume.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/parallel.h"
#include "lattice/mesh.h"

namespace mldpm {

class OpeningShares {
public:
    /// `mesh` must outlive this.
    explicit OpeningShares(const Mesh& mesh);

    /// Sets each cracked tetrahedron's share, from 0 to 1, given the volume of the facets' cracks and
    /// room_of(tet), which is what a tetrahedron has gained beyond its solid's change of volume. One sheared
    /// tetrahedron's gain means little, so both are first summed over the tetrahedra around its four nodes.
    /// The others' shares are 1. It reads and sets only own tetrahedra. Collective.
    template <typename RoomOf>
    void find(const RoomOf& room_of, std::span<const double> crack_volume, std::span<float> shares) {
        sum_around_nodes(crack_volume, cracks_around_, {});
        parallel_for(mesh_.own_tets(), [&](std::size_t tet) {
            const auto is_cracked = [&](Index node) { return cracks_around_[node] != 0; };
            room_[tet] = std::ranges::any_of(mesh_.tets[tet], is_cracked) ? room_of(tet) : 0;
        });
        sum_around_nodes(room_, room_around_, cracks_around_);
        divide(crack_volume, shares);
    }

private:
    /// Leaves 0 at each node where `wanted` has a 0, unless that is empty.
    void sum_around_nodes(std::span<const double> by_tet, std::vector<double>& sums,
                          std::span<const double> wanted) const;
    void divide(std::span<const double> crack_volume, std::span<float> shares) const;

    const Mesh& mesh_;
    std::vector<std::size_t> start_;  ///< node i has the tetrahedra [start_[i], start_[i + 1]) of `around_`
    std::vector<Index> around_;
    std::vector<double> room_;                         ///< by tetrahedron
    std::vector<double> cracks_around_, room_around_;  ///< by node
};

}  // namespace mldpm
