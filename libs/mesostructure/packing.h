// Places the grains by trial and rejection, from the largest down, in time proportional to their number.
#pragma once

#include <vector>

#include "mesostructure/shape.h"

namespace mldpm {

/// The least gap between a grain and any other sphere or the wall, divided by the smallest diameter d0.
constexpr double gap_ratio = 0.2;

/// Returns a centre for each of `diameters`, which must be in descending order. If a grain finds no room,
/// returns only the centres placed before it.
[[nodiscard]] std::vector<Vec3> place_grains(const Shape& shape, const Surface& surface,
                                             const std::vector<double>& diameters, double min_diameter,
                                             Random& random);

/// Packs a small periodic sample of the material, and returns the fraction of its grains that found room.
/// This quickly detects a volume fraction that would fail only after minutes in a large specimen. Returns 1
/// without packing if the specimen has less than ten times the sample's volume.
[[nodiscard]] double share_placed_in_sample(const Grains& grains, double specimen_volume);

}  // namespace mldpm
