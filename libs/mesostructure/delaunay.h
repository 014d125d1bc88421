// Delaunay triangles in the plane. This keeps CGAL, which is slow to compile, out of the callers.
#pragma once

#include <array>
#include <vector>

#include "lattice/mesh.h"

namespace mldpm {

using PlanePoint = std::array<double, 2>;

/// Triangles that fill the points' convex hull, as indices of the points, in ascending order. The first
/// `outline` points are a closed loop, whose sides are all edges.
[[nodiscard]] std::vector<std::array<Index, 3>> delaunay_triangles(const std::vector<PlanePoint>& points,
                                                                   std::size_t outline = 0);

}  // namespace mldpm
