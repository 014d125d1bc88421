// Graded grains: true ones where the crack is expected, and larger ones with the distance from there. That is
// a slab through the axis, a sleeve around a bore, or in a block with a bore both.
#pragma once

#include <algorithm>
#include <cmath>

#include "case/case.h"
#include "core/vec3.h"

namespace mldpm {

struct Grading {
    double bore_radius = 0;  ///< 0 if there is no sleeve
    bool has_slab = true;
    std::size_t normal = 0;    ///< the axis that is normal to the slab
    double fine_reach = 0;     ///< the distance up to which the grains are true
    double growth_length = 1;  ///< over which their scale rises by 1
    double largest_scale = 1;

    Grading(const Grains& grains, double bore_diameter)
        : bore_radius(bore_diameter / 2),
          has_slab(bore_diameter == 0 || grains.fine_normal),
          normal(grains.fine_normal == Axis::y ? 1 : 0),
          fine_reach(grains.fine_width.value_or(0) / width_per_reach()),
          growth_length(grains.growth_length.value_or(1)),
          largest_scale(grains.largest_scale.value_or(1)) {}

    [[nodiscard]] bool is_uniform() const { return largest_scale == 1; }
    /// A slab reaches out to both sides.
    [[nodiscard]] double width_per_reach() const { return has_slab ? 2 : 1; }
    /// From the slab's middle or from the bore's wall, whichever is nearer.
    [[nodiscard]] double distance(Vec3 point) const {
        return std::min(has_slab ? std::abs(point[normal]) : HUGE_VAL,
                        bore_radius > 0 ? norm({point.x, point.y, 0}) - bore_radius : HUGE_VAL);
    }
    /// The factor on the grains' diameters, their gaps and the surface spacing.
    [[nodiscard]] double scale_at(double distance) const {
        return std::clamp(1 + (distance - fine_reach) / growth_length, 1.0, largest_scale);
    }
    [[nodiscard]] double scale(Vec3 point) const { return scale_at(distance(point)); }
};

}  // namespace mldpm
