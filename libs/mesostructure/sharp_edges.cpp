#include "mesostructure/sharp_edges.h"

#include <algorithm>
#include <numbers>

namespace mldpm {
namespace {

/// Whether two directions differ by more than 35 degrees. That separates the steps of up to 30 degrees in
/// which CAD programs approximate a curve from the 45 degrees of a chamfer.
bool is_bend(Vec3 first, Vec3 second) {
    return dot(unit(first), unit(second)) < std::cos(35 * std::numbers::pi / 180);
}

/// For each node on a sharp edge, the nodes that such edges lead to.
using Network = std::map<Index, std::vector<Index>>;
/// Nodes in their order along a line. A ring ends with its first.
using Line = std::vector<Index>;

/// The triangles at the lowest and the highest z, where they are enough to be an end, and not the tip of a
/// dome.
std::vector<bool> on_flat_ends(const Surface& surface, double spacing) {
    std::vector<bool> on_end(surface.triangles.size());
    const auto [low, high] = bounds(surface.nodes);
    for (const double z : {low.z, high.z}) {
        std::vector<std::size_t> level;
        double area = 0;
        for (std::size_t k = 0; k < on_end.size(); ++k) {
            if (std::ranges::all_of(surface.triangles[k],
                                    [&](Index node) { return surface.nodes[node].z == z; })) {
                level.push_back(k);
                area += norm(area_vector(surface, k));
            }
        }
        for (const std::size_t k : level) {
            on_end[k] = area >= 4 * spacing * spacing;
        }
    }
    return on_end;
}

Network find_network(const Surface& surface, double spacing) {
    const std::vector<bool> on_end = on_flat_ends(surface, spacing);
    Network network;
    for (const auto& [edge, sides] : triangles_by_edge(surface)) {
        if (on_end[sides[0]] != on_end[sides[1]] ||
            is_bend(area_vector(surface, sides[0]), area_vector(surface, sides[1]))) {
            network[edge.first].push_back(edge.second);
            network[edge.second].push_back(edge.first);
        }
    }
    return network;
}

/// The lines from corner to corner, and then the rings that have none, each from a random node.
std::vector<Line> trace_lines(const Network& network, const std::vector<Vec3>& nodes, Random& random) {
    const auto is_corner = [&](Index node) {
        const std::vector<Index>& next = network.at(node);
        return next.size() != 2 || is_bend(nodes[node] - nodes[next[0]], nodes[next[1]] - nodes[node]);
    };
    std::vector<Line> lines;
    std::set<Edge> traced;
    for (const bool rings : {false, true}) {
        for (const auto& [start, neighbours] : network) {
            for (const Index second : neighbours) {
                if (is_corner(start) == rings || traced.contains(std::minmax(start, second))) {
                    continue;
                }
                Line line{start, second};
                while (line.back() != start && !is_corner(line.back())) {
                    const std::vector<Index>& next = network.at(line.back());
                    line.push_back(next[next[0] == line[line.size() - 2] ? 1 : 0]);
                }
                for (std::size_t k = 1; k < line.size(); ++k) {
                    traced.insert(std::minmax(line[k - 1], line[k]));
                }
                if (rings) {
                    line.pop_back();
                    const double shift = random.uniform() * static_cast<double>(line.size());
                    std::rotate(line.begin(), line.begin() + static_cast<std::ptrdiff_t>(shift), line.end());
                    line.push_back(line.front());
                }
                lines.push_back(std::move(line));
            }
        }
    }
    return lines;
}

double length_of(const Line& line, const std::vector<Vec3>& nodes) {
    double length = 0;
    for (std::size_t k = 1; k < line.size(); ++k) {
        length += norm(nodes[line[k]] - nodes[line[k - 1]]);
    }
    return length;
}

}  // namespace

SharpEdges mark_sharp_edges(Surface& surface, double spacing, Random& random) {
    std::vector<Vec3>& nodes = surface.nodes;
    const Network network = find_network(surface, spacing);
    SharpEdges sharp;
    std::map<Edge, std::vector<Index>> inserted;
    for (const Line& line : trace_lines(network, nodes, random)) {
        const double length = length_of(line, nodes);
        // A crease that is short and meets no other is a flaw of the file's triangles.
        if (length < spacing &&
            std::min(network.at(line.front()).size(), network.at(line.back()).size()) == 1) {
            continue;
        }
        const int steps =
            std::max(static_cast<int>(std::lround(length / spacing)), line.front() == line.back() ? 3 : 1);
        const double step = length / steps;
        // An existing node this close to a planned fixed node is used instead, to avoid a sliver triangle.
        const double near = step / 50;
        // Fixed nodes are shifted at random. Evenly spaced ones on two lines would lie on common circles and
        // spheres, where the Delaunay triangulation is ambiguous.
        double shift = 0;
        const auto next_step = [&] {
            const double last_shift = std::exchange(shift, random.uniform(-0.08, 0.08));
            return (1 + shift - last_shift) * step;
        };
        double ahead = next_step();
        int left = steps - 1;
        sharp.stations.insert(sharp.stations.end(), {line.front(), line.back()});
        for (std::size_t k = 1; k < line.size(); ++k) {
            const Vec3 start = nodes[line[k - 1]], piece = nodes[line[k]] - start;
            const Edge edge = std::minmax(line[k - 1], line[k]);
            Index last = line[k - 1];
            for (; left > 0 && ahead < norm(piece) - near; --left) {
                const auto station = static_cast<Index>(nodes.size());
                nodes.push_back(start + ahead / norm(piece) * piece);
                sharp.stations.push_back(station);
                sharp.edges.emplace(std::exchange(last, station), station);
                std::vector<Index>& chain = inserted[edge];
                chain.insert(edge.first == line[k] ? chain.begin() : chain.end(), station);
                ahead += next_step();
            }
            sharp.edges.insert(std::minmax(last, line[k]));
            ahead -= norm(piece);
            if (left > 0 && ahead <= near) {
                sharp.stations.push_back(line[k]);
                --left;
                ahead += next_step();
            }
        }
    }
    split_edges(surface, inserted);
    return sharp;
}

}  // namespace mldpm
