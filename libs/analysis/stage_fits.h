// The size law at the ends of a programme's stages, such as under each confinement that a crack is put
// through.
#pragma once

#include <span>

#include "analysis/scaling.h"

namespace mldpm {

/// Adds a fit for each stage that ends past the peak, unless a sample there already has one. It is among the
/// fits at equal displacement if the programme sets where the end stands, and else among those past the peak.
/// The runs must share their programme, and the confinement under which they cracked.
void add_stage_fits(ScaleResult& result, std::span<const StudyRun> runs, const SizeLaw& law);

}  // namespace mldpm
