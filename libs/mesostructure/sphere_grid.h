// A uniform grid of spheres, which tests a new sphere for overlap in constant time.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "lattice/mesh.h"

namespace mldpm {

/// Each sphere is listed in every grid cell that its bounding box overlaps. The cells can therefore be as
/// small as the smallest spheres, however large the largest are.
class SphereGrid {
public:
    /// Has about `cells` cells, but none smaller than `smallest_cell`. Spheres may stick out of `region`.
    SphereGrid(const Bounds& region, double cells, double smallest_cell);

    void insert(Vec3 centre, double radius);
    /// True if this sphere overlaps none that was inserted.
    [[nodiscard]] bool has_room(Vec3 centre, double radius) const;

private:
    struct Sphere {
        Vec3 centre;
        double radius;
    };
    using Cell = std::array<std::size_t, 3>;

    [[nodiscard]] Cell cell_of(Vec3 point) const;
    [[nodiscard]] std::size_t number_of(const Cell& cell) const;
    /// Calls visit(cell number) for each cell that the sphere's bounding box overlaps. Stops and returns
    /// false as soon as `visit` does.
    template <typename Visit>
    bool all_cells(Vec3 centre, double radius, const Visit& visit) const;

    Vec3 origin_;
    double cells_per_length_;
    Cell counts_{};
    std::vector<std::vector<Sphere>> cells_;
};

}  // namespace mldpm
