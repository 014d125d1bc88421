#include "lattice/partition.h"

#include <algorithm>
#include <numeric>

#include "core/global.h"
#include "lattice/hilbert.h"
#include "lattice/tessellation.h"

namespace mldpm {
namespace {

using Key = std::uint64_t;

/// The work that a tetrahedron gives to its corners in ascending order: two facets for each edge that starts
/// there, and its flow, which costs about as much as two more.
constexpr std::array<std::int64_t, 4> work_by_corner{6 + 2, 4, 2, 0};

/// The work of a step for each own node, in facets.
std::vector<std::int64_t> work_of_nodes(const Mesh& mesh, const std::vector<Key>& keys) {
    std::vector<std::int64_t> work(mesh.nodes.size());
    const auto own_tets = mesh.own_tets().of(mesh.tets);
    for (std::array<Index, 4> corners : own_tets) {
        std::ranges::sort(corners, {}, [&](Index node) { return keys[node]; });
        for (std::size_t k = 0; k < corners.size(); ++k) {
            work[corners[k]] += work_by_corner[k];
        }
    }
    add_to_owners(mesh.node_map, work);
    return without_ghosts(mesh.node_map, std::move(work));
}

/// The key at which each rank's stretch of the curve starts. Each rank finds its own, bit by bit.
std::vector<Key> cut_curve(const std::vector<Key>& keys, const std::vector<std::int64_t>& work) {
    std::vector<std::pair<Key, std::int64_t>> sums{{0, 0}};  // each key, and the work up to and with it
    std::ranges::transform(keys, work, std::back_inserter(sums),
                           [](Key key, std::int64_t own) { return std::pair(key, own); });
    std::ranges::sort(sums);
    for (std::size_t k = 1; k < sums.size(); ++k) {
        sums[k].second += sums[k - 1].second;
    }
    const std::int64_t target = sum_over_ranks(sums.back().second) * ranks().rank / ranks().count;
    Key start = 0;
    for (int bit = hilbert_key_bits - 1; bit >= 0; --bit) {
        const Key trial = start | Key{1} << bit;
        std::vector<std::int64_t> below;
        for (const Key key : of_each_rank(trial)) {
            below.push_back(
                (std::ranges::lower_bound(sums, std::pair<Key, std::int64_t>(key, 0)) - 1)->second);
        }
        below = ranks().all_to_all(below);
        start = !is_first_rank() && std::reduce(below.begin(), below.end()) <= target ? trial : start;
    }
    return of_each_rank(start);
}

/// A file's nodes or tetrahedra, once each has gone to its owner and taken its place there by its key.
struct Renumbered {
    FileOrder order;
    IndexMap map;
    std::vector<Index> numbers;  ///< the new global number of each of this rank's rows

    template <typename OwnerOf>
    Renumbered(const std::vector<Key>& keys, const OwnerOf& owner_of) {
        struct Row {
            Key key;
            Index number;
        };
        const IndexMap rows(keys.size());
        Post<Row> post;
        for (std::size_t row = 0; row < keys.size(); ++row) {
            post.send(owner_of(row), {keys[row], rows.global(row)});
        }
        std::vector<Row> own = post.deliver();
        std::ranges::stable_sort(own, {}, &Row::key);
        std::vector<Index> origins(own.size());
        std::ranges::transform(own, origins.begin(), &Row::number);
        order = FileOrder(keys.size(), origins);
        map = IndexMap(own.size());
        if (on_any_rank(own.empty())) {
            refuse_ranks();
        }
        std::iota(origins.begin(), origins.end(), map.first());
        numbers = order.to_file(std::move(origins));
    }
};

/// The new numbers of any rows of the file. Collective.
std::vector<Index> look_up(const Renumbered& items, std::span<const Index> rows) {
    const IndexMap map = IndexMap(items.numbers.size()).including(rows);
    const std::vector<Index> numbers = with_ghosts(map, items.numbers);
    std::vector<Index> found(rows.size());
    parallel_for(rows.size(), [&](std::size_t k) { found[k] = numbers[map.local(rows[k])]; });
    return found;
}

void deliver_elements(const DualLattice& rows, const Renumbered& tets, DualLattice& own) {
    struct Element {
        std::array<Index, 2> tets;
        std::array<std::uint8_t, 2> faces;
        double area, length, fraction;
    };
    const std::vector<Index> ends = look_up(tets, all_indices(rows.elements));
    Post<Element> post;
    for (std::size_t k = 0; k < rows.elements.size(); ++k) {
        Element element{
            {ends[2 * k], ends[2 * k + 1]}, rows.faces[k], rows.area[k], rows.length[k], rows.fraction[k]};
        if (element.tets[0] > element.tets[1]) {
            std::ranges::reverse(element.tets);
            std::ranges::reverse(element.faces);
            element.fraction = 1 - element.fraction;
        }
        const int first = tets.map.owner(element.tets[0]), second = tets.map.owner(element.tets[1]);
        post.send(first, element);
        if (second != first) {
            post.send(second, element);
        }
    }
    std::vector<Element> elements = post.deliver();
    std::ranges::sort(elements, {}, &Element::tets);
    const auto take = [&](auto& column, auto member) {
        column.resize(elements.size());
        std::ranges::transform(elements, column.begin(), member);
    };
    take(own.elements, &Element::tets);
    take(own.faces, &Element::faces);
    take(own.area, &Element::area);
    take(own.length, &Element::length);
    take(own.fraction, &Element::fraction);
}

void deliver_boundary(const DualLattice& rows, const Renumbered& tets, DualLattice& own) {
    struct Element {
        Index tet;
        std::uint8_t face;
        double area, length;
    };
    const std::vector<Index> numbers = look_up(tets, rows.boundary_tets);
    Post<Element> post;
    for (std::size_t k = 0; k < numbers.size(); ++k) {
        post.send(tets.map.owner(numbers[k]),
                  {numbers[k], rows.boundary_faces[k], rows.boundary_area[k], rows.boundary_length[k]});
    }
    std::vector<Element> elements = post.deliver();
    std::ranges::sort(elements, {}, [](const Element& one) { return std::pair(one.tet, one.face); });
    for (const auto& [tet, face, area, length] : elements) {
        own.boundary_tets.push_back(tet);
        own.boundary_faces.push_back(face);
        own.boundary_area.push_back(area);
        own.boundary_length.push_back(length);
    }
}

/// Completes a part that has only what it owns, in global numbers.
void add_ghosts(Partition& part) {
    auto& [mesh, dual] = part;
    Post<Index> post;
    for (std::size_t tet = 0; tet < mesh.tets.size(); ++tet) {
        for (const Index node : mesh.tets[tet]) {
            if (!mesh.node_map.owns(node)) {
                post.send(mesh.node_map.owner(node), mesh.tet_map.global(tet));
            }
        }
    }
    std::vector<Index> needed = post.deliver();
    std::ranges::copy(all_indices(dual.elements), std::back_inserter(needed));
    mesh.tet_map = mesh.tet_map.including(needed);
    mesh.tets = with_ghosts(mesh.tet_map, std::move(mesh.tets));
    fetch_corners(mesh);
    for (auto& [first, second] : dual.elements) {
        first = mesh.tet_map.local(first);
        second = mesh.tet_map.local(second);
    }
    for (Index& tet : dual.boundary_tets) {
        tet = mesh.tet_map.local(tet);
    }
}

}  // namespace

Partition partition(Mesh rows, DualLattice dual_rows) {
    const std::vector<Key> all_keys = hilbert_keys(rows.nodes), tet_keys = hilbert_keys(tet_centroids(rows));
    if (ranks().count == 1 && std::ranges::is_sorted(all_keys) && std::ranges::is_sorted(tet_keys)) {
        return {std::move(rows), std::move(dual_rows)};
    }
    const auto own = [&](auto values) { return without_ghosts(rows.node_map, std::move(values)); };
    const std::vector<Key> keys = own(all_keys), cuts = cut_curve(keys, work_of_nodes(rows, all_keys));
    const Renumbered nodes(keys, [&](std::size_t row) {
        return static_cast<int>(std::ranges::upper_bound(cuts, keys[row]) - cuts.begin()) - 1;
    });
    const std::vector<Index> numbers = with_ghosts(rows.node_map, nodes.numbers);
    for (auto& corners : rows.tets) {
        std::ranges::transform(corners, corners.begin(), [&](Index node) { return numbers[node]; });
    }
    const Renumbered tets(tet_keys,
                          [&](std::size_t row) { return nodes.map.owner(std::ranges::min(rows.tets[row])); });

    Partition part{{.nodes = nodes.order.from_file(own(std::move(rows.nodes))),
                    .radius = nodes.order.from_file(own(std::move(rows.radius))),
                    .tets = tets.order.from_file(std::move(rows.tets)),
                    .surface_radius = rows.surface_radius,
                    .scale = nodes.order.from_file(own(std::move(rows.scale))),
                    .node_map = nodes.map,
                    .tet_map = tets.map,
                    .node_order = nodes.order,
                    .tet_order = tets.order},
                   {}};
    deliver_elements(dual_rows, tets, part.dual);
    deliver_boundary(dual_rows, tets, part.dual);
    add_ghosts(part);
    return part;
}

Frame in_file_order(const Mesh& mesh, Frame frame) {
    const auto by_tet = [&](auto& values, std::size_t width) {
        values = mesh.tet_order.to_file(without_ghosts(mesh.tet_map, std::move(values), width), width);
    };
    by_tet(frame.crack_opening, facets_per_tet);
    by_tet(frame.crack_slip, facets_per_tet);
    by_tet(frame.pressure, 1);
    by_tet(frame.opening_share, 1);
    for (std::vector<Vec3>* by_node : {&frame.node_displacement, &frame.node_rotation}) {
        *by_node = mesh.node_order.to_file(without_ghosts(mesh.node_map, std::move(*by_node)));
    }
    frame.mean_stress = mesh.node_order.to_file(without_ghosts(mesh.node_map, std::move(frame.mean_stress)));
    return frame;
}

}  // namespace mldpm
