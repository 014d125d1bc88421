// Pictures of the fields on the plane half way through the undeformed specimen in y.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "lattice/mesh.h"

namespace mldpm {

/// Maps each square pixel of the section to the tetrahedron and the facets that it shows, once for all
/// frames. A picture is a flat array indexed [z][x], with NaN outside the specimen.
class Section {
public:
    /// There are `across` pixels in x, or fewer if z would then need more than twice as many.
    Section(const Mesh& mesh, int across);

    /// Coordinates of the pixel centres along x and along z, in m.
    [[nodiscard]] const std::vector<double>& x() const { return x_; }
    [[nodiscard]] const std::vector<double>& z() const { return z_; }

    /// The value of the tetrahedron that holds each pixel's centre.
    [[nodiscard]] std::vector<float> of_tets(std::span<const double> values) const;
    /// The largest value of the facets that the plane cuts within one pixel of each centre; 0 if none.
    [[nodiscard]] std::vector<float> of_facets(std::span<const float> values) const;

private:
    /// Records that the trace of `facet` on the section passes within one pixel size of `pixel`.
    struct Stroke {
        std::size_t pixel, facet;
    };

    /// Calls visit(pixel, centre) for the pixels whose centres lie within `margin` of the box.
    template <typename Visit>
    void for_each_pixel(Bounds box, double margin, const Visit& visit) const;
    void fill_tet(const Mesh& mesh, std::size_t tet, Bounds box);
    void draw_facet(std::size_t facet, const std::array<Vec3, 3>& corners);

    double y_ = 0, pixel_size_ = 0;
    std::vector<double> x_, z_;
    std::vector<Index> tets_;  ///< the tetrahedron at each pixel; -1 outside the specimen
    std::vector<Stroke> strokes_;
};

/// Number of pixels in x for a run with `frames` frames. It falls as the frames grow in number, to limit the
/// total size of the pictures.
[[nodiscard]] int section_pixels(std::size_t frames);

}  // namespace mldpm
