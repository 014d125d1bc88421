// Runs that belong together: one material and one test, at several sizes, seeds and confinements.
#pragma once

#include <span>
#include <string>

#include "analysis/post.h"
#include "case/case.h"

namespace mldpm {

struct StudyRun {
    std::string name;  ///< labels messages
    Case resolved;
    PostSummary summary;
    Table curves{};
    RunResult result{};
    std::int64_t number = 0;  ///< its place among the inputs, from 1
};

/// Whether two settings are one value, although they may have been given in different units.
[[nodiscard]] bool same_value(double first, double second);

/// The effective confinement that the rig held when the specimen failed. Unlike the summary's, it leaves out
/// any excess pore pressure, so that runs of one test share it.
[[nodiscard]] double applied_confinement(const StudyRun& run);

/// Whether two runs of one study are of the same specimen.
[[nodiscard]] bool share_mesh(const StudyRun& first, const StudyRun& second);
[[nodiscard]] bool share_stages(const StudyRun& first, const StudyRun& second);

/// Whether the run's own peak decides how far its end travels.
[[nodiscard]] bool follows_peak(const Case& resolved);
/// Whether the run's only sample is its end, at a displacement that its own peak has decided.
[[nodiscard]] inline bool is_sampled_by_slip(const Case& resolved) {
    return !resolved.test.sample_at && follows_peak(resolved);
}

/// Whether the runs were loaded in more than one way, and do not just scatter about one test's peak.
[[nodiscard]] bool differ_in_loading(std::span<const StudyRun> runs);

/// Throws InputError, saying what differs, unless the runs are shear or triaxial tests of one material on
/// geometrically similar specimens, and no specimen comes twice with one confinement and programme.
void check_study(std::span<const StudyRun> runs);

}  // namespace mldpm
