// HDF5 stores text in global heaps, its only structure without a checksum, and version 1.10 hangs or crashes
// on a damaged heap. A heap is therefore validated here before HDF5 reads it.
#pragma once

#include <cstddef>

#include "hdf5/hdf5.h"

namespace mldpm::hdf5 {

/// Whether the `count` variable-length texts of an attribute, in a file on disk, lie in well-formed heaps.
[[nodiscard]] bool heaps_are_sound(const Handle& attribute, std::size_t count);

}  // namespace mldpm::hdf5
