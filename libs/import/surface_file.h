// Surfaces from CAD programs: STL (ASCII or binary), OBJ and OFF.
#pragma once

#include <string>
#include <string_view>

#include "lattice/polygon_soup.h"

namespace mldpm {

/// Tells the format from the bytes, and not from `name`. Text may be in any common encoding. Throws
/// InputError, with the line or the triangle, unless the file is whole and has a face.
[[nodiscard]] PolygonSoup parse_surface(std::string_view bytes, const std::string& name);

[[nodiscard]] PolygonSoup read_surface(const std::string& path);

}  // namespace mldpm
