// The mesh's edges. The facets on one edge share its two nodes and its frame.
#pragma once

#include <vector>

#include "lattice/mesh.h"

namespace mldpm {

/// The edges in compressed sparse row form. Each runs from its lower-numbered node to its higher-numbered
/// one, and they are sorted by the first node and then by the second.
struct Edges {
    std::vector<Index> start;   ///< node i is the lower node of the edges [start[i], start[i + 1])
    std::vector<Index> second;  ///< the higher-numbered node of each edge
    std::vector<Index> facets;  ///< the number of facets on each edge

    /// Index of the edge between nodes `a` and `b`, given in either order. The edge must exist.
    [[nodiscard]] Index find(Index a, Index b) const;
    [[nodiscard]] bool joins(Index a, Index b) const;
};
[[nodiscard]] Edges find_edges(const Mesh& mesh);

/// A right-handed frame with n along an edge.
struct EdgeFrame {
    Vec3 n, m, l;

    [[nodiscard]] Vec3 to_local(Vec3 v) const { return {dot(v, n), dot(v, m), dot(v, l)}; }
    [[nodiscard]] Vec3 to_global(Vec3 v) const { return v.x * n + v.y * m + v.z * l; }
};
/// A frame with n along `edge`. The choice of m is arbitrary, and has no effect because the facet law is
/// isotropic in the facet's plane.
[[nodiscard]] EdgeFrame frame_along(Vec3 edge);

}  // namespace mldpm
