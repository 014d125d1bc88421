// The solid inside a surface from a file. It keeps the file's coordinates.
#pragma once

#include "lattice/polygon_soup.h"
#include "mesostructure/shape.h"

namespace mldpm {

/// `unit` is the length, in metres, of 1 in `soup`, and `axis` the one that becomes z. Throws InputError,
/// with the place, unless the faces can be repaired into the surface of one solid, and Failure if CGAL fails.
[[nodiscard]] std::unique_ptr<Shape> make_imported_shape(const PolygonSoup& soup, double unit,
                                                         std::string_view axis);

}  // namespace mldpm
