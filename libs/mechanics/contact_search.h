// Finds the cells that may touch, among those that were not neighbours in the undeformed mesh.
//
// It keeps two Verlet lists. Each holds the pairs that were within a skin of touching when it was made, so it
// misses none until some cell has moved by its own share of that skin. The narrow list, which every step
// reads, is empty in intact rock. It is renewed from the wide one, and only that takes a search in space.
#pragma once

#include <span>
#include <vector>

#include "core/archive.h"
#include "mechanics/edges.h"

namespace mldpm {

struct CellPair {
    Index first = 0, second = 0;  ///< the lower number first
    double touching_distance = 0;
};

class ContactSearch {
public:
    /// A cell counts as a sphere of the given radius about its node. `first_positions` must outlive this.
    ContactSearch(std::span<const Vec3> first_positions, std::vector<double> radius, Edges edges);

    /// Whether a cell has moved so far that `pairs` may miss one of its contacts.
    [[nodiscard]] bool has_strayed(Index cell, Vec3 position) const {
        return has_moved(narrow_, cell, position, narrow_skin);
    }
    /// Call this once any cell has strayed.
    void renew(std::span<const Vec3> positions);
    /// All the pairs that touch and a few that nearly do, in ascending order.
    [[nodiscard]] const std::vector<CellPair>& pairs() const { return narrow_.pairs; }

    void archive(Archive& archive);

private:
    /// As shares of each cell's radius.
    static constexpr double narrow_skin = 0.02, wide_skin = 0.3;

    struct List {
        std::vector<CellPair> pairs;
        std::vector<Vec3> positions;  ///< of all cells, when the list was made
    };
    [[nodiscard]] bool has_moved(const List& list, Index cell, Vec3 position, double share_of_radius) const {
        const Vec3 way = position - list.positions[cell];
        const double limit = share_of_radius * radius_[cell];
        return dot(way, way) > limit * limit;
    }
    [[nodiscard]] bool is_near(const CellPair& pair, std::span<const Vec3> positions, double skin) const;
    [[nodiscard]] std::vector<CellPair> search(std::span<const Vec3> positions) const;

    std::span<const Vec3> first_positions_;
    std::vector<double> radius_;
    Edges edges_;
    List narrow_, wide_;
};

}  // namespace mldpm
