// All that the tools know of earlier releases. Each function brings one part of a file up to date as it is
// read, and changes nothing in a file of this release. libs/python/mldpm/report/migration.py does the same
// for the report.
#pragma once

#include "analysis/study.h"
#include "case/settings.h"
#include "hdf5/hdf5.h"
#include "lattice/results.h"

namespace mldpm {

/// `settings` are those of a file's resolved case.
void migrate(Settings& settings);

/// Whether a number of a run's summary may be missing from a sound file.
[[nodiscard]] bool may_be_missing(std::string_view attribute);

/// `run` has been read from the attributes of `group`, with its defaults for those that are missing.
void migrate(RunSummary& run, const hdf5::Group& group, const Case& recorded);

/// The summary of `run` must be up to date already.
void migrate(RunResult& run, const Case& recorded);

/// The result of `run` must be up to date already.
void migrate(StudyRun& run);

}  // namespace mldpm
