// What `mldpm-post` writes: /curves, /samples, /stages, /sections, /view, /shear_plane, /summary, and under
// /run the run's history and summary.
#pragma once

#include "analysis/crack_view.h"
#include "analysis/plane_map.h"
#include "analysis/post.h"
#include "analysis/study.h"
#include "hdf5/hdf5.h"
#include "lattice/results.h"
#include "stages/stage_file.h"
#include "stages/summary.h"

namespace mldpm {

/// The run comes along for its balances, checks and warnings, so that its large file can be deleted.
void write_post(const hdf5::Group& root, const PostResult& post, const RunResult& run);

/// One frame on a `Section`.
struct FrameSection {
    double time = 0;
    double displacement = 0;
    std::int64_t stage = 1;
    std::optional<double> band_width;  ///< of a shear band
    std::vector<double> x, z;
    std::vector<float> crack_opening;
    std::vector<float> crack_slip{};  ///< empty unless the case has a joint or bedding
    std::vector<float> pressure;      ///< empty in a dry test
    std::string upright_axis = "z";   ///< what `z` is called in the file
};
void write_section(const hdf5::Group& group, const FrameSection& section);

/// The groups /view and /shear_plane, which show the last frame.
void write_view(const hdf5::Group& root, const CrackView& view);
void write_plane_map(const hdf5::Group& root, const PlaneMap& map);

/// All that mldpm-scale needs of a file of mldpm-post. Throws InputError unless the numbers are finite and
/// the specimen has a size.
[[nodiscard]] StudyRun read_study_run(const InputFile& input);

/// The summary that `--json` prints, with the names that the file has.
[[nodiscard]] Summary summarise(const PostSummary& post);

}  // namespace mldpm
