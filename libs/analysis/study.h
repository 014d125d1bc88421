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
};

/// Whether two settings are one value, although they may have been given in different units.
[[nodiscard]] bool same_value(double first, double second);

/// Throws InputError, saying what differs, unless the runs are shear or triaxial tests of one material on
/// geometrically similar specimens, and no specimen comes twice at one confinement.
void check_study(std::span<const StudyRun> runs);

}  // namespace mldpm
