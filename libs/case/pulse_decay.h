// The late decay of a pressure pulse through a uniform specimen, between two closed reservoirs. It is Dicker
// and Smits's (1988) solution, which allows for what the specimen stores.
#pragma once

#include "case/case.h"

namespace mldpm {

/// The rate of decay for each m2 of apparent permeability, in 1/(s m2), about a mean pore pressure. The
/// specimen is under a constant total stress, and an end without a volume is held at its pressure.
[[nodiscard]] double decay_rate_per_permeability(const Case& resolved, double section, double height,
                                                 double pressure);

}  // namespace mldpm
