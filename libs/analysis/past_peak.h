// The core's permeability at an equal slip past each run's own peak.
//
// A larger specimen peaks later, so at one displacement the sizes are in different states. At one slip past
// the peak their bands are alike, and K - K_matrix falls as 1 / R. Seeds scatter by a factor, so the fit is
// in the logarithm.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "analysis/size_law.h"
#include "analysis/study.h"

namespace mldpm {

/// A run's sample at this slip past its peak, if the same loading goes on that far and has a permeability.
[[nodiscard]] std::optional<Sample> sample_past_peak(const StudyRun& run, double slip);

/// The largest slip for which there is such a sample, or 0.
[[nodiscard]] double slip_reached(const StudyRun& run);

/// The runs must share one confinement. Those without such a sample are left out, and so are those whose
/// cracks add nothing to the matrix's permeability. There is no fit if none is left.
[[nodiscard]] std::optional<SizeFit> fit_past_peak(std::span<const StudyRun> runs, double slip,
                                                   const SizeLaw& law);

}  // namespace mldpm
