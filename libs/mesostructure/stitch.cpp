#include "mesostructure/stitch.h"

#include <algorithm>
#include <set>

#include "core/error.h"

namespace mldpm {
namespace {

using Triangle = std::array<Index, 3>;

/// Gives points within `tolerance` of each other one node.
class Welder {
public:
    Welder(std::vector<Vec3>& nodes, Vec3 origin, double tolerance)
        : nodes_(nodes), origin_(origin), tolerance_(tolerance) {}

    Index node_at(Vec3 point) {
        const Vec3 reach{tolerance_, tolerance_, tolerance_};
        const Cell low = cell_of(point - reach), high = cell_of(point + reach);
        for (Cell cell = low; cell[0] <= high[0]; ++cell[0]) {
            for (cell[1] = low[1]; cell[1] <= high[1]; ++cell[1]) {
                for (cell[2] = low[2]; cell[2] <= high[2]; ++cell[2]) {
                    for (auto [at, end] = cells_.equal_range(cell); at != end; ++at) {
                        if (norm(nodes_[at->second] - point) <= tolerance_) {
                            return at->second;
                        }
                    }
                }
            }
        }
        nodes_.push_back(point);
        return cells_.emplace(cell_of(point), static_cast<Index>(nodes_.size() - 1))->second;
    }

private:
    using Cell = std::array<long, 3>;

    /// The grid cell of a point. Cells are much wider than the tolerance, so most searches visit only one.
    [[nodiscard]] Cell cell_of(Vec3 point) const {
        const Vec3 at = (point - origin_) / (16 * tolerance_);
        return {std::lround(at.x), std::lround(at.y), std::lround(at.z)};
    }

    std::vector<Vec3>& nodes_;
    Vec3 origin_;
    double tolerance_;
    std::multimap<Cell, Index> cells_;
};

/// Triangulates a polygon by ear clipping: repeatedly cuts off a convex corner whose triangle contains no
/// other corner.
void add_polygon(std::vector<Index> corners, Surface& surface) {
    const auto at = [&](std::size_t k) { return surface.nodes[corners[k % corners.size()]]; };
    Vec3 normal;
    for (std::size_t k = 2; k < corners.size(); ++k) {
        normal += cross(at(k - 1) - at(0), at(k) - at(0));
    }
    const auto orientation = [&](Vec3 a, Vec3 b, Vec3 c) { return dot(cross(b - a, c - a), normal); };
    const auto is_ear = [&](std::size_t k) {
        const Vec3 a = at(k), b = at(k + 1), c = at(k + 2);
        // A corner on the cut blocks it, on whichever side rounding has put it.
        const double slack = 1e-9 * orientation(a, b, c);
        return slack > 0 && std::ranges::none_of(corners, [&](Index corner) {
                   const Vec3 p = surface.nodes[corner];
                   return p != a && p != b && p != c &&
                          std::min({orientation(a, b, p), orientation(b, c, p), orientation(c, a, p)}) >=
                              -slack;
               });
    };
    for (std::size_t k = 0; corners.size() >= 3; ++k) {
        // A polygon without an ear has no area or crosses itself, which later checks find.
        for (std::size_t tried = 3; tried < corners.size() + 3 && corners.size() > 3 && !is_ear(k); ++tried) {
            ++k;
        }
        k %= corners.size();
        const std::size_t tip = (k + 1) % corners.size();
        surface.triangles.push_back({corners[k], corners[tip], corners[(k + 2) % corners.size()]});
        corners.erase(corners.begin() + static_cast<std::ptrdiff_t>(tip));
    }
}

void drop_needless_triangles(Surface& surface, double least_height) {
    std::set<Triangle> seen;
    std::erase_if(surface.triangles, [&](Triangle triangle) {
        std::ranges::sort(triangle);
        const Vec3 a = surface.nodes[triangle[0]], b = surface.nodes[triangle[1]],
                   c = surface.nodes[triangle[2]];
        const double longest = std::max({norm(b - a), norm(c - b), norm(a - c)});
        return norm(cross(b - a, c - a)) <= least_height * longest || !seen.insert(triangle).second;
    });
}

/// Where a face was cut more finely than its neighbour, the neighbour is cut to match.
void join_at_loose_corners(Surface& surface, double tolerance) {
    std::vector<Edge> loose_edges;
    std::set<Index> loose_nodes;
    for (const auto& [edge, triangles] : triangles_by_edge(surface)) {
        if (triangles.size() == 1) {
            loose_edges.push_back(edge);
            loose_nodes.insert({edge.first, edge.second});
        }
    }
    // Every pair is tried. A file with more loose edges than this is in pieces, and is refused as open.
    constexpr std::size_t most_loose_edges = 20'000;
    if (loose_edges.size() > most_loose_edges) {
        return;
    }
    const std::vector<Index> candidates(loose_nodes.begin(), loose_nodes.end());
    std::map<Edge, std::vector<Index>> inserted;
    for (const Edge& edge : loose_edges) {
        const Vec3 start = surface.nodes[edge.first];
        const Vec3 line = surface.nodes[edge.second] - start;
        const double squared = dot(line, line);
        std::map<double, Index> on_edge;
        for (const Index node : candidates) {
            const Vec3 offset = surface.nodes[node] - start;
            const double along = dot(offset, line);
            if (along > 0 && along < squared && norm(offset - along / squared * line) <= tolerance) {
                on_edge[along] = node;
            }
        }
        for (const auto& [along, node] : on_edge) {
            inserted[edge].push_back(node);
        }
    }
    split_edges(surface, inserted);
}

void check_closed(const Surface& surface, const std::string& name) {
    if (surface.triangles.empty()) {
        throw InputError("{} has no face with an area.\n  Export the surface again.", name);
    }
    for (const auto& [edge, triangles] : triangles_by_edge(surface)) {
        if (triangles.size() == 2) {
            continue;
        }
        const std::string place = fmt::format("the edge from {} to {}", point_text(surface.nodes[edge.first]),
                                              point_text(surface.nodes[edge.second]));
        if (triangles.size() == 1) {
            throw InputError(
                "{} is open: {} has a face on one side only.\n  Close the hole, or export the part as a "
                "solid.",
                name, place);
        }
        throw InputError(
            "{} touches itself: {} faces meet at {}.\n  Unite the bodies into one solid, without inner "
            "walls.",
            name, triangles.size(), place);
    }
}

}  // namespace

std::map<Edge, std::vector<std::size_t>> triangles_by_edge(const Surface& surface) {
    std::map<Edge, std::vector<std::size_t>> edges;
    for (std::size_t number = 0; number < surface.triangles.size(); ++number) {
        const Triangle& triangle = surface.triangles[number];
        for (std::size_t k = 0; k < 3; ++k) {
            edges[std::minmax(triangle[k], triangle[(k + 1) % 3])].push_back(number);
        }
    }
    return edges;
}

void split_edges(Surface& surface, const std::map<Edge, std::vector<Index>>& inserted) {
    // With each triangle go the sides that are still the surface's own edges: side k starts at corner k.
    std::vector<std::pair<Triangle, std::array<bool, 3>>> waiting;
    for (const Triangle& triangle : std::exchange(surface.triangles, {})) {
        waiting.push_back({triangle, {true, true, true}});
        while (!waiting.empty()) {
            const auto [corners, whole] = waiting.back();
            waiting.pop_back();
            std::size_t k = 0;
            while (k < 3 && !(whole[k] && inserted.contains(std::minmax(corners[k], corners[(k + 1) % 3])))) {
                ++k;
            }
            if (k == 3) {
                surface.triangles.push_back(corners);
                continue;
            }
            const Index from = corners[k], to = corners[(k + 1) % 3], apex = corners[(k + 2) % 3];
            std::vector<Index> chain = inserted.at(std::minmax(from, to));
            if (from > to) {
                std::ranges::reverse(chain);
            }
            chain.push_back(to);
            Index last = from;
            for (const Index next : chain) {
                waiting.push_back(
                    {{last, next, apex},
                     {false, next == to && whole[(k + 1) % 3], last == from && whole[(k + 2) % 3]}});
                last = next;
            }
        }
    }
}

Vec3 area_vector(const Surface& surface, std::size_t triangle) {
    const auto& [a, b, c] = surface.triangles[triangle];
    return cross(surface.nodes[b] - surface.nodes[a], surface.nodes[c] - surface.nodes[a]) / 2;
}

std::string point_text(Vec3 point) {
    return fmt::format("({:.6g}, {:.6g}, {:.6g})", point.x, point.y, point.z);
}

Surface stitch(const PolygonSoup& soup) {
    std::vector<Vec3> used;
    for (const auto& face : soup.faces) {
        for (const Index point : face) {
            used.push_back(soup.points[point]);
        }
    }
    // Text often has six digits, and binary STL has seven.
    const auto [low, high] = bounds(used);
    const double tolerance = std::max(1e-5 * norm(high - low), 1e-300);

    Surface surface;
    Welder welder(surface.nodes, low, tolerance);
    for (const auto& face : soup.faces) {
        std::vector<Index> corners;
        for (const Index number : face) {
            Vec3 point = soup.points[number];
            point.z = point.z - low.z <= tolerance ? low.z : high.z - point.z <= tolerance ? high.z : point.z;
            corners.push_back(welder.node_at(point));
        }
        add_polygon(std::move(corners), surface);
    }
    // A triangle without area leaves its middle corner on its neighbour's edge, which is joined next.
    drop_needless_triangles(surface, tolerance / 1000);
    join_at_loose_corners(surface, tolerance);
    check_closed(surface, soup.name);
    return surface;
}

}  // namespace mldpm
