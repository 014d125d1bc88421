// A specimen cut into zones that each have grains of one scale. A uniform specimen is a single zone.
#pragma once

#include <optional>
#include <vector>

#include "lattice/grading.h"
#include "mesostructure/shape.h"

namespace mldpm {

/// The case's grading, with no grain too large for the shape's smallest dimension.
[[nodiscard]] Grading grading_of(const Shape& shape, const Grains& grains);

struct Zone {
    double scale = 1;
    double volume = 0, area = 0;  ///< of the shape, and of its surface, within the zone
    Bounds bounds;                ///< of the whole shape
    /// Its range of the grading's distance. None for the whole shape.
    std::optional<std::array<double, 2>> range{};
    Grading grading;

    /// Spreads the unit cube evenly over a pair of slabs or a ring that encloses the zone.
    [[nodiscard]] Vec3 point_at(Vec3 shares) const;
    [[nodiscard]] double enclosing_volume() const;
    /// Whether such a point lies in the zone. All do, unless the grading has both a slab and a sleeve.
    [[nodiscard]] bool holds(Vec3 point) const;
    [[nodiscard]] Vec3 random_point(Random& random) const;
};

/// From the true grains outwards.
[[nodiscard]] std::vector<Zone> zones_of(const Shape& shape, const Grains& grains);

/// The specimen's volume and area, with each zone's divided by this power of its scale.
struct Measure {
    double volume = 0, area = 0;
};
[[nodiscard]] Measure measure(const std::vector<Zone>& zones, double power);

}  // namespace mldpm
