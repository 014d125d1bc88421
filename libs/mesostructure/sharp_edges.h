// The lines of a surface that remeshing has to keep.
#pragma once

#include <set>
#include <vector>

#include "core/random.h"
#include "mesostructure/stitch.h"

namespace mldpm {

struct SharpEdges {
    std::set<Edge> edges;
    /// The nodes that remeshing must not move: the corners, and nodes at nearly equal intervals along the
    /// sharp edges between them.
    std::vector<Index> stations;
};

/// Finds the creases and the rims of the flat ends, and adds nodes to `surface` about `spacing` apart along
/// them. Its triangles must all face the same way.
[[nodiscard]] SharpEdges mark_sharp_edges(Surface& surface, double spacing, Random& random);

}  // namespace mldpm
