// A surface as its file lists it. Points may repeat, and faces may face either way or have no area.
#pragma once

#include <string>
#include <vector>

#include "lattice/mesh.h"

namespace mldpm {

struct PolygonSoup {
    std::string name;                       ///< the file's name, for messages
    std::vector<Vec3> points;               ///< finite, and in the file's own unit
    std::vector<std::vector<Index>> faces;  ///< each lists three or more indices into `points`
};

}  // namespace mldpm
