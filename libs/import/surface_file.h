// Surfaces from CAD programs: STL (ASCII or binary), OBJ and OFF.
#pragma once

#include <string>
#include <string_view>

#include "lattice/polygon_soup.h"

namespace mldpm {

/// Parses a surface file. The format is detected from `bytes`; `name` is used only in messages. Text may be
/// in any common encoding. Throws InputError, naming the line or the triangle, if the file is malformed,
/// truncated or has no face.
[[nodiscard]] PolygonSoup parse_surface(std::string_view bytes, const std::string& name);

/// Reads the file at `path` and parses it with `parse_surface`.
[[nodiscard]] PolygonSoup read_surface(const std::string& path);

}  // namespace mldpm
