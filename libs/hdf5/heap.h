// HDF5 keeps text in global heaps, the one structure without a checksum, and version 1.10 hangs or crashes
// on a damaged one. So a heap is inspected before HDF5 is let at it.
#pragma once

#include <cstddef>

#include "hdf5/hdf5.h"

namespace mldpm::hdf5 {

/// Whether the `count` variable-length texts of an attribute, in a file on disk, lie in well-formed heaps.
[[nodiscard]] bool heaps_are_sound(const Handle& attribute, std::size_t count);

}  // namespace mldpm::hdf5
