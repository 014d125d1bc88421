// From a case to its grains and tetrahedra.
#pragma once

#include "case/case.h"
#include "lattice/mesh.h"
#include "mesostructure/shape.h"

namespace mldpm {

/// Packs grains into `shape` and joins them into tetrahedra. The mesh depends only on the shape, the seed and
/// `resolved.grains`, not on the number of threads. Nodes and tetrahedra are each numbered along a Hilbert
/// curve, and the nodes of a flat face lie exactly on it. Throws InputError if the specimen is too small or
/// too large or its grains cannot be packed, and Failure if no valid tetrahedra are found.
[[nodiscard]] Mesh generate_mesh(const Shape& shape, const Case& resolved);

}  // namespace mldpm
