// What `mldpm-scale` writes: /summary, the fits with their points, and under /runs a copy of each of its
// inputs.
#pragma once

#include <cstddef>

#include "analysis/scaling.h"
#include "core/table.h"
#include "hdf5/hdf5.h"
#include "stages/stage_file.h"
#include "stages/summary.h"

namespace mldpm {

/// Copies a file of `mldpm-post` to /runs/`index`, so that the study's file alone is enough to plot it.
void write_study_run(const hdf5::Group& root, std::size_t index, const InputFile& post);

void write_scale(const hdf5::Group& root, const ScaleResult& scale);

/// One row for each fit at a displacement, for each past the peak, and for each confinement of the envelopes.
/// The column `fit` says which. What does not apply to a row, or too few runs leave undefined, is NaN.
[[nodiscard]] Table fits_table(const ScaleResult& scale);

/// For `--json`, under the names that the file has.
[[nodiscard]] Summary summarise(const ScaleResult& scale);

/// The points of a fracture's law, each with the law's value there.
[[nodiscard]] Table law_points_table(const FractureLaw& law);

}  // namespace mldpm
