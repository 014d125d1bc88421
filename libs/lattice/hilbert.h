// Ordering along a Hilbert curve, which keeps neighbours in space close in memory.
#pragma once

#include <vector>

#include "lattice/mesh.h"

namespace mldpm {

/// The points' indices in the order in which a Hilbert curve through their bounding cube meets them.
[[nodiscard]] std::vector<Index> hilbert_order(const std::vector<Vec3>& points);

/// The same for a mesh's tetrahedra, by their centroids.
[[nodiscard]] std::vector<Index> hilbert_order_of_tets(const Mesh& mesh);

/// Renumbers the nodes, and the tetrahedra by their centroids, and makes every tetrahedron right-handed.
void sort_along_hilbert_curve(Mesh& mesh);

}  // namespace mldpm
