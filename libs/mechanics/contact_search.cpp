#include "mechanics/contact_search.h"

#include <algorithm>
#include <boost/geometry/algorithms/covered_by.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <utility>

#include "core/global.h"
#include "lattice/archived_fields.h"

namespace mldpm {
namespace {

namespace geometry = boost::geometry;
using Point = geometry::model::point<double, 3, geometry::cs::cartesian>;
using Box = geometry::model::box<Point>;
/// Shapes in space, each with a number.
template <typename Shape>
using Tree = geometry::index::rtree<std::pair<Shape, Index>, geometry::index::linear<16>>;

/// Spheres of the cells' own volumes overlap from the start. Such a pair touches only once it has closed to
/// this share of its first distance, which takes far more strain than intact rock bears.
constexpr double closest_first_share = 0.95;

struct Cell {
    Index number = 0;  ///< global
    Vec3 position, first_position;
    double radius = 0;

    [[nodiscard]] Bounds reach(double radii) const {
        const Vec3 corner = radii * radius * Vec3{1, 1, 1};
        return {position - corner, position + corner};
    }
};

Point point_at(Vec3 position) {
    return {position.x, position.y, position.z};
}

Box box_of(const Bounds& bounds) {
    return {point_at(bounds.low), point_at(bounds.high)};
}

/// Calls use(number) for each shape that meets a box.
template <typename Shape, typename Use>
void for_each_in(const Tree<Shape>& tree, const Bounds& region, const Use& use) {
    tree.query(geometry::index::intersects(box_of(region)),
               boost::make_function_output_iterator(
                   [&](const std::pair<Shape, Index>& entry) { use(entry.second); }));
}

bool is_near(Vec3 line, double touching_distance, double margin) {
    const double reach = touching_distance + margin;
    return dot(line, line) <= reach * reach;
}

/// The cells of other ranks that may come within reach of this one's, where each reaches out by `radii`.
/// Every rank outlines its cells with some boxes, and gets those that reach into one.
std::vector<Cell> cells_from_others(const std::vector<Cell>& own, double radii) {
    if (ranks().count == 1) {
        return {};
    }
    struct Region {
        Bounds bounds;
        int rank;
    };
    constexpr std::size_t most_boxes = 128;
    const Ranges groups(own.size(), own.size() / most_boxes + 1);
    std::vector<Region> regions;
    for (std::size_t group = 0; group < groups.count; ++group) {
        std::vector<Vec3> corners;
        const auto cells = IndexRange(groups.begin(group), groups.end(group)).of(own);
        for (const Cell& cell : cells) {
            corners.insert(corners.end(), {cell.reach(radii).low, cell.reach(radii).high});
        }
        if (!corners.empty()) {
            regions.push_back({bounds(corners), ranks().rank});
        }
    }
    std::vector<std::pair<Box, Index>> foreign;
    for (const auto& [bounds, rank] : joined_over_ranks(regions)) {
        if (rank != ranks().rank) {
            foreign.emplace_back(box_of(bounds), rank);
        }
    }
    const Tree<Box> tree(foreign);
    Post<Cell> post;
    std::vector<Index> last_sent(ranks().count, -1);
    for (const Cell& cell : own) {
        for_each_in(tree, cell.reach(radii), [&](Index rank) {
            if (std::exchange(last_sent[rank], cell.number) != cell.number) {
                post.send(rank, cell);
            }
        });
    }
    return post.deliver();
}

/// The pairs within `skin` of touching that is_wanted(first, second) accepts, by their global numbers.
template <typename IsWanted>
std::vector<CellPair> near_pairs(const std::vector<Cell>& cells, double skin, const IsWanted& is_wanted) {
    std::vector<std::pair<Point, Index>> entries;
    entries.reserve(cells.size());
    for (const Cell& cell : cells) {
        entries.emplace_back(point_at(cell.position), static_cast<Index>(entries.size()));
    }
    const Tree<Point> tree(entries);
    // The larger cell of a pair finds it, so that no cell need look further than its own size allows.
    return collect<CellPair>(cells.size(), [&](std::size_t k, std::vector<CellPair>& found) {
        const Cell& cell = cells[k];
        for_each_in(tree, cell.reach(2 * (1 + skin)), [&](Index index) {
            const Cell& other = cells[index];
            const double radii = cell.radius + other.radius;
            if (std::pair(other.radius, other.number) < std::pair(cell.radius, cell.number) &&
                is_near(other.position - cell.position, radii, skin * radii) && is_wanted(cell, other)) {
                found.push_back({std::min(cell.number, other.number), std::max(cell.number, other.number),
                                 std::min(radii, closest_first_share *
                                                     norm(cell.first_position - other.first_position))});
            }
        });
    });
}

}  // namespace

ContactSearch::ContactSearch(const Mesh& mesh, std::vector<double> radius, Edges edges, Planes planes)
    : mesh_(&mesh),
      own_(mesh.own_nodes()),
      radius_(std::move(radius)),
      edges_(std::move(edges)),
      planes_(std::move(planes)),
      narrow_{{}, mesh.nodes},
      wide_{{}, mesh.nodes} {
    edges_.facets = {};
    make_wide_list();
    make_narrow_list();
}

void ContactSearch::make_wide_list() {
    const IndexMap& map = mesh_->node_map;
    std::vector<Cell> cells(own_.size());
    parallel_for(own_, [&](std::size_t node) {
        cells[node - own_.begin] = {map.global(node), wide_.positions[node], mesh_->nodes[node],
                                    radius_[node]};
    });
    std::ranges::copy(cells_from_others(cells, 1 + wide_skin), std::back_inserter(cells));
    wide_.pairs = near_pairs(cells, wide_skin, [&](const Cell& first, const Cell& second) {
        const Index a = map.local(first.number), b = map.local(second.number);
        return (map.owns(first.number) || map.owns(second.number)) &&
               (a < 0 || b < 0 || !edges_.joins(a, b)) &&
               !planes_.cut(first.first_position, second.first_position);
    });

    std::vector<Index> foreign = collect<Index>(wide_.pairs.size(), [&](std::size_t k, auto& found) {
        if (const auto [first, second, distance] = wide_.pairs[k]; !map.owns(first) || !map.owns(second)) {
            found.push_back(map.owns(first) ? second : first);
        }
    });
    visitors_ = IndexMap(own_.size(), sorted_distinct(std::move(foreign)));
    parallel_for(wide_.pairs.size(), [&](std::size_t k) {
        for (Index* cell : {&wide_.pairs[k].first, &wide_.pairs[k].second}) {
            *cell = static_cast<Index>(own_.begin) + visitors_.local(*cell);
        }
    });
}

void ContactSearch::make_narrow_list() {
    const CellValues<Vec3> positions = with_visitors<Vec3>(narrow_.positions);
    const CellValues<double> radius = with_visitors<double>(radius_);
    narrow_.pairs = collect<CellPair>(wide_.pairs.size(), [&](std::size_t k, auto& near) {
        const auto [first, second, distance] = wide_.pairs[k];
        if (is_near(positions[second] - positions[first], distance,
                    narrow_skin * (radius[first] + radius[second]))) {
            near.push_back(wide_.pairs[k]);
        }
    });
    std::ranges::sort(narrow_.pairs, {}, [&](const CellPair& pair) { return global_numbers(pair); });
}

void ContactSearch::renew(std::span<const Vec3> positions) {
    // The wide list holds every pair of the narrow one until a cell has used up the difference of the skins.
    const int strayed = global_sum(own_, [&](std::size_t cell) {
        narrow_.positions[cell] = positions[cell];
        return has_moved(wide_, static_cast<Index>(cell), positions[cell], wide_skin - narrow_skin) ? 1 : 0;
    });
    if (strayed > 0) {
        wide_.positions = narrow_.positions;
        make_wide_list();
    }
    make_narrow_list();
}

void ContactSearch::archive(Archive& archive) {
    archive_by_node(archive, "narrow_positions", *mesh_, narrow_.positions);
    archive_by_node(archive, "wide_positions", *mesh_, wide_.positions);
    if (archive.restores()) {
        make_wide_list();
        make_narrow_list();
    }
}

}  // namespace mldpm
