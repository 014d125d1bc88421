// The extent and the direction of the crack that grows from a bore, as seen along the bore.
#pragma once

#include "flow/storage.h"

namespace mldpm {

struct Fracture {
    double length = 0;   ///< from tip to tip, along the azimuth; 0 if nothing has cracked
    double azimuth = 0;  ///< from x towards y, in radians from 0 up to pi
};

/// The azimuth is the principal direction of the cracks' volume about `axis`. The tips are the furthest
/// tetrahedra along it that have opened by a twentieth of the widest opening, and far enough to lose much of
/// their strength. Collective.
[[nodiscard]] Fracture find_fracture(const Mesh& mesh, const Rock& rock, const Storage& storage, Vec3 axis);

}  // namespace mldpm
