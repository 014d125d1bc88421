// A pressure on a triangulated surface, as forces and moments on the cells at the triangles' corners.
#pragma once

#include <span>
#include <vector>

#include "lattice/mesh.h"

namespace mldpm {

/// One node's third of a triangle. The three nodes run anticlockwise, seen from outside.
struct Corner {
    Index node = 0, next = 0, previous = 0;
};

struct Pressure {
    std::vector<Corner> corners;  ///< sorted by node
};

/// Calls use(node, force, moment) once for each node of `corners`, which are sorted by node, with what a
/// pressure of 1 Pa exerts on its cell while the nodes are at `positions`.
template <typename Use>
void for_each_unit_load(std::span<const Corner> corners, std::span<const Vec3> positions, const Use& use) {
    for (auto corner = corners.begin(); corner != corners.end();) {
        const Index node = corner->node;
        Vec3 twice_area, moment;
        for (; corner != corners.end() && corner->node == node; ++corner) {
            const Vec3 first = positions[corner->next] - positions[node];
            const Vec3 second = positions[corner->previous] - positions[node];
            const Vec3 outward = cross(first, second);
            twice_area += outward;
            moment += cross(first + second, outward);
        }
        // From P to the centroid of its third of the triangle PQR is 7/36 (Q + R - 2 P).
        use(node, (-1.0 / 6) * twice_area, (-7.0 / 36 / 6) * moment);
    }
}

}  // namespace mldpm
