// Finds the cells that may touch, among those that were not neighbours in the undeformed mesh.
//
// It keeps two Verlet lists. Each holds the pairs that were within a skin of touching when it was made, so it
// misses none until some cell has moved by its own share of that skin. The narrow list, which every step
// reads, is empty in intact rock. It is renewed from the wide one, and only that takes a search in space.
//
// A pair of cells of two ranks is listed on both. The other rank's cell is a "visitor", which may have come
// from anywhere. Visitors are numbered on from the last own node, in place of the mesh's ghosts.
#pragma once

#include <span>
#include <vector>

#include "core/archive.h"
#include "lattice/edges.h"
#include "lattice/planes.h"

namespace mldpm {

struct CellPair {
    Index first = 0, second = 0;  ///< the lower global number first
    double touching_distance = 0;
};

/// One value for each own cell and for each visitor.
template <typename T>
struct CellValues {
    std::span<const T> own;  ///< by node, up to the last own one
    std::vector<T> visitors;

    [[nodiscard]] const T& operator[](std::size_t cell) const {
        return cell < own.size() ? own[cell] : visitors[cell - own.size()];
    }
};

class ContactSearch {
public:
    /// A cell counts as a sphere of the given radius about its node. Those on the two sides of a joint never
    /// touch, since it is smooth. `mesh` must outlive this.
    ContactSearch(const Mesh& mesh, std::vector<double> radius, Edges edges, Planes planes = {});

    /// Whether an own cell has moved so far that `pairs` may miss one of its contacts.
    [[nodiscard]] bool has_strayed(Index cell, Vec3 position) const {
        return has_moved(narrow_, cell, position, narrow_skin);
    }
    /// Call this once any rank's cell has strayed. It may renumber the visitors. Collective.
    void renew(std::span<const Vec3> positions);
    /// All the pairs that touch and a few that nearly do, in the order of their global numbers.
    [[nodiscard]] const std::vector<CellPair>& pairs() const { return narrow_.pairs; }
    [[nodiscard]] std::array<Index, 2> global_numbers(const CellPair& pair) const {
        return {visitors_.global(pair.first - own_.begin), visitors_.global(pair.second - own_.begin)};
    }
    /// Whether this rank counts the pair in a sum over all of them.
    [[nodiscard]] bool counts(const CellPair& pair) const { return own_.contains(pair.first); }

    /// Adds the visitors' values, from their owners. `by_node` must outlive the result. Collective.
    template <typename T>
    [[nodiscard]] CellValues<T> with_visitors(std::span<const T> by_node) const {
        CellValues<T> values{by_node.first(own_.end), std::vector<T>(visitors_.ghosts().size())};
        Scatterer<T> exchange(visitors_, Towards::ghosts,
                              [&](std::size_t k) { return by_node[own_.begin + k]; });
        exchange.finish([&](std::size_t k, const T& value) { values.visitors[k - own_.size()] = value; });
        return values;
    }

    void archive(Archive& archive);

private:
    /// The margins by which the two lists of pairs reach beyond touching, as shares of each cell's radius.
    static constexpr double narrow_skin = 0.02, wide_skin = 0.3;

    struct List {
        std::vector<CellPair> pairs;
        std::vector<Vec3> positions;  ///< by node, when the list was made
    };
    [[nodiscard]] bool has_moved(const List& list, Index cell, Vec3 position, double share_of_radius) const {
        const Vec3 way = position - list.positions[cell];
        const double limit = share_of_radius * radius_[cell];
        return dot(way, way) > limit * limit;
    }
    /// Each makes its list from that list's positions.
    void make_wide_list();
    void make_narrow_list();

    const Mesh* mesh_;
    IndexRange own_;
    std::vector<double> radius_;
    Edges edges_;
    Planes planes_;
    IndexMap visitors_;  ///< the own cells from 0, and the visitors as ghosts after them
    List narrow_, wide_;
};

}  // namespace mldpm
