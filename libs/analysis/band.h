// The width of the crack band that crosses a specimen along the plane normal to x.
#pragma once

#include <span>
#include <vector>

#include "lattice/mesh.h"

namespace mldpm {

/// The centroid of an open facet, in m, and its crack volume. Stored in single precision, because a specimen
/// can have ten million open facets.
struct Crack {
    float x = 0, y = 0, z = 0;
    float volume = 0;  ///< facet area times crack opening, in m^3
};

/// Cuts the cracks into columns along x, about `column_side` square. A column's width is twice the
/// interquartile range of its crack volume, normal to the band's local slope, so a uniform band gives its
/// thickness. The result is the columns' weighted median, and 0 without cracks.
[[nodiscard]] double band_width(std::vector<Crack> cracks, double column_side);

/// Width of the crack band, in m, measured on the open facets of `mesh` at their undeformed positions.
/// `crack_opening` has one value for each facet, in m.
[[nodiscard]] double band_width(const Mesh& mesh, std::span<const float> crack_opening);

}  // namespace mldpm
