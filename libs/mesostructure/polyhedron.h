// The operations on an imported surface that use CGAL. They share one source file because CGAL is slow to
// compile.
#pragma once

#include <functional>
#include <string>

#include "mesostructure/sharp_edges.h"

namespace mldpm {

/// Orients the triangles of a closed surface consistently, and drops unused nodes. Throws InputError, giving
/// `name` and the coordinates, if the surface intersects or touches itself or is not connected.
[[nodiscard]] Surface orient_and_check(const Surface& surface, const std::string& name);

/// Remeshes an oriented surface with triangles whose sides are about `edge_length` (Botsch and Kobbelt's
/// method), preserving the `sharp` edges. A side is shorter than `shortest` only where those edges force it.
[[nodiscard]] Surface remesh(const Surface& surface, const SharpEdges& sharp, double edge_length,
                             double shortest);

/// Collapses the edges that are shorter than `shortest`, sharp or not, wherever that leaves a surface. Of an
/// edge's two nodes, the one goes whose loss changes the solid less, so flat faces and long creases stay.
[[nodiscard]] Surface without_fine_detail(const Surface& surface, double shortest);

/// Returns a function that gives the signed distance from a point to an oriented surface: positive inside,
/// negative outside.
[[nodiscard]] std::function<double(Vec3)> depth_below(const Surface& surface);

}  // namespace mldpm
