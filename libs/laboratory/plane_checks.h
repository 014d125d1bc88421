// Whether the mesh is fine enough for its joints and for the planes of its weak layers.
#pragma once

#include <string>
#include <vector>

#include "lattice/rock.h"

namespace mldpm {

/// Returns warnings. Throws InputError if a joint misses the specimen, or is hidden by a parallel one.
/// Collective.
[[nodiscard]] std::vector<std::string> check_planes(const Case& resolved, const Mesh& mesh, const Rock& rock);

}  // namespace mldpm
