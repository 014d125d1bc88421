// A pressure on a triangulated surface, as forces and moments on the cells at the triangles' corners.
#pragma once

#include <span>
#include <vector>

#include "lattice/mesh.h"
#include "mechanics/orientation.h"

namespace mldpm {

/// One node's third of a triangle. The three nodes run anticlockwise, seen from outside.
struct Corner {
    Index node = 0, next = 0, previous = 0;
    /// Whether a joint cuts the triangle. Its slip would stretch it, so it keeps its shape, and turns with
    /// the cell.
    bool is_cut = false;
};

struct Pressure {
    std::vector<Corner> corners;  ///< sorted by node
};

/// Calls use(node, force, moment) once for each node of `corners`, which are sorted by node, with what a
/// pressure of 1 Pa exerts on its cell while the nodes are at `positions`. Cut triangles need the last two
/// arguments.
template <typename Use>
void for_each_unit_load(std::span<const Corner> corners, std::span<const Vec3> positions, Use use,
                        std::span<const Vec3> first_positions = {}, std::span<const Orientation> turns = {}) {
    for (auto corner = corners.begin(); corner != corners.end();) {
        const Index node = corner->node;
        Vec3 twice_area, moment;
        for (; corner != corners.end() && corner->node == node; ++corner) {
            const auto side_to = [&](Index other) {
                return corner->is_cut ? turns[node].turned(first_positions[other] - first_positions[node])
                                      : positions[other] - positions[node];
            };
            const Vec3 first = side_to(corner->next), second = side_to(corner->previous);
            const Vec3 outward = cross(first, second);
            twice_area += outward;
            moment += cross(first + second, outward);
        }
        // From P to the centroid of its third of the triangle PQR is 7/36 (Q + R - 2 P).
        use(node, (-1.0 / 6) * twice_area, (-7.0 / 36 / 6) * moment);
    }
}

}  // namespace mldpm
