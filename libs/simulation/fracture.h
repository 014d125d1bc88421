// The extent and the direction of the crack that grows from a bore, as seen along the bore.
#pragma once

#include "flow/storage.h"
#include "laboratory/outline.h"

namespace mldpm {

struct Fracture {
    double length = 0;   ///< from tip to tip, along the azimuth; 0 if nothing has cracked
    double azimuth = 0;  ///< from x towards y, in radians from 0 up to pi
};

/// The crack is those tetrahedra that have opened far enough to lose much of their strength, out to the first
/// ring around the bore that has none. Its azimuth is the principal direction of their volume. Its tips are
/// the furthest of them that have a twentieth of the widest opening. Collective.
[[nodiscard]] Fracture find_fracture(const Mesh& mesh, const Rock& rock, const Storage& storage, Circle bore);

}  // namespace mldpm
