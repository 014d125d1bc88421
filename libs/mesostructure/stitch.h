// Joins the separate faces of a surface file into triangles that share their nodes and edges.
#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "lattice/polygon_soup.h"
#include "mesostructure/shape.h"

namespace mldpm {

/// Two nodes, the lower number first.
using Edge = std::pair<Index, Index>;

/// The triangles on each edge.
[[nodiscard]] std::map<Edge, std::vector<std::size_t>> triangles_by_edge(const Surface& surface);

/// Splits the triangles so that the nodes in `inserted` become vertices along their edges. Each edge's nodes
/// must be listed in order from its first node to its second.
void split_edges(Surface& surface, const std::map<Edge, std::vector<Index>>& inserted);

/// Normal to a triangle, and as long as its area.
[[nodiscard]] Vec3 area_vector(const Surface& surface, std::size_t triangle);

/// Formats a point for messages, such as "(1, 2.5, 0)".
[[nodiscard]] std::string point_text(Vec3 point);

/// Merges points that differ by rounding, flattens the top and bottom, cuts polygons into triangles, drops
/// repeated ones and those without area, and joins faces where a corner of one lies on an edge of another.
/// Throws InputError, with the place, unless every edge then has two triangles.
[[nodiscard]] Surface stitch(const PolygonSoup& soup);

}  // namespace mldpm
