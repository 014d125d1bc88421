// Cells that have broken loose. Nothing holds them, so a pressure would shoot them through the specimen.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lattice/edges.h"

namespace mldpm {

class DebrisFinder {
public:
    /// A cell is loose once fewer than three of its neighbours have moved as it has, to within `reach`
    /// times the scale of its grains. `mesh` must outlive this.
    DebrisFinder(const Mesh& mesh, const Edges& edges, double reach);

    /// Marks the loose cells with 1, and unmarks none. Returns how many it added.
    std::size_t mark(std::span<const Vec3> displacement, std::span<std::uint8_t> marks) const;

private:
    const Mesh* mesh_;
    double reach_;
    std::vector<Index> start_, neighbours_;
};

}  // namespace mldpm
