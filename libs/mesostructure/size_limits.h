// Checks that a specimen can be meshed and run, and the error messages for one that cannot.
#pragma once

#include <cstddef>

#include "mesostructure/shape.h"

namespace mldpm {

/// Formats a length for messages, such as "22.5 um".
[[nodiscard]] std::string length_text(double metres);

/// Estimates the number of facets in the mesh of `shape`, without generating it.
[[nodiscard]] double expected_facets(const Shape& shape, const Grains& grains);

/// Throws InputError, at once, if the specimen is too small for its grains, too large for the index type or
/// to be meshed in `memory` bytes, or if its spacing is out of range or its grains plainly cannot be packed.
/// Warns if only its run would not fit.
void check_limits(const Shape& shape, const Case& resolved, std::size_t memory);

/// Throws InputError for a specimen that passed `check_limits`, but in which `left` of `all` grains found no
/// room.
[[noreturn]] void refuse_too_full(const Shape& shape, const Grains& grains, std::size_t left,
                                  std::size_t all);

/// Throws InputError if the grains are too coarse for a bore of this diameter.
void check_bore(double diameter, const Grains& grains);

}  // namespace mldpm
