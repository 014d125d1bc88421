#include "lattice/planes.h"

#include <algorithm>
#include <numbers>

namespace mldpm {

Vec3 plane_normal(double dip, double strike) {
    const double tilt = dip * std::numbers::pi / 180, turn = strike * std::numbers::pi / 180;
    return {std::sin(tilt) * std::cos(turn), std::sin(tilt) * std::sin(turn), std::cos(tilt)};
}

std::optional<double> Plane::level_between(double first, double second) const {
    const auto [low, high] = std::minmax(first, second);
    const double level = spacing ? *spacing * (std::floor(low / *spacing) + 1) : 0;
    return low < level && level <= high ? std::optional(level) : std::nullopt;
}

bool Plane::cuts(Vec3 first, Vec3 second) const {
    const double from = height(first), to = height(second);
    const std::optional<double> level = level_between(from, to);
    if (!level || !radius) {
        return level.has_value();
    }
    // The weights are the same whichever end comes first, and so is the answer.
    const Vec3 crossing =
        (std::abs(to - *level) * first + std::abs(from - *level) * second) / std::abs(to - from);
    return norm(crossing - centre - *level * normal) <= *radius;
}

Cut Planes::cut(Vec3 first, Vec3 second) const {
    Cut found;
    for (const Plane& plane : all) {
        if (plane.cuts(first, second)) {
            const bool locks =
                found && (found.share == 0 || norm(cross(found.plane->normal, plane.normal)) > 1e-6);
            found = {&plane, locks ? 0 : std::abs(dot(plane.normal, unit(second - first)))};
        }
    }
    return found;
}

std::array<Cut, 6> Planes::cuts(const Mesh& mesh, std::size_t tet) const {
    std::array<Cut, 6> found;
    for (std::size_t k = 0; k < found.size() && reach(tet); ++k) {
        found[k] =
            cut(mesh.nodes[mesh.tets[tet][tet_edges[k][0]]], mesh.nodes[mesh.tets[tet][tet_edges[k][1]]]);
    }
    return found;
}

Polygon polygon_in(const Mesh& mesh, std::size_t tet, const Plane& plane) {
    std::array<double, 4> heights{};
    std::ranges::transform(mesh.tets[tet], heights.begin(),
                           [&](Index node) { return plane.height(mesh.nodes[node]); });
    const double level = plane.level_between(std::ranges::min(heights), std::ranges::max(heights)).value();

    // Each corner lies on an edge, and so on the two faces that are opposite the other two nodes.
    std::array<std::vector<Vec3>, 4> traces;
    Polygon polygon;
    Vec3 sum_of_corners;
    double corners = 0;
    for (const auto& [i, j] : tet_edges) {
        if ((heights[i] < level) == (heights[j] < level)) {
            continue;
        }
        const Vec3 from = mesh.nodes[mesh.tets[tet][i]], to = mesh.nodes[mesh.tets[tet][j]];
        const Vec3 corner = from + (level - heights[i]) / (heights[j] - heights[i]) * (to - from);
        sum_of_corners += corner;
        ++corners;
        for (int face = 0; face < 4; ++face) {
            if (face != i && face != j) {
                traces[face].push_back(corner);
            }
        }
    }
    // The triangles between the traces and the corners' mean give the centroid.
    const Vec3 inside = sum_of_corners / corners;
    Vec3 moment;
    for (const std::vector<Vec3>& ends : traces) {
        if (!ends.empty()) {
            const double area = norm(cross(ends[0] - inside, ends[1] - inside)) / 2;
            polygon.area += area;
            moment += area / 3 * (ends[0] + ends[1] + inside);
        }
    }
    polygon.centre = polygon.area > 0 ? moment / polygon.area : inside;
    for (std::size_t face = 0; face < 4; ++face) {
        if (const std::vector<Vec3>& ends = traces[face]; !ends.empty()) {
            const Vec3 trace = ends[1] - ends[0];
            const double twice_area = norm(cross(trace, polygon.centre - ends[0]));
            polygon.breadth_per_way[face] = twice_area > 0 ? dot(trace, trace) / twice_area : 0;
        }
    }
    return polygon;
}

}  // namespace mldpm
