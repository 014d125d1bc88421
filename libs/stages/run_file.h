// What a run adds to its file: /frames, /history, /steady_flow and /summary.
#pragma once

#include <cstddef>
#include <string>

#include "case/case.h"
#include "core/table.h"
#include "hdf5/hdf5.h"
#include "lattice/results.h"
#include "stages/stage_file.h"
#include "stages/summary.h"

namespace mldpm {

/// A table is a group with one dataset for each column.
void write_table(const hdf5::Group& parent, const std::string& name, const Table& table);
[[nodiscard]] Table read_table(const hdf5::Group& parent, const std::string& name);

/// Writes /frames/K, where K is the number of frames so far, from each rank's rows. Collective.
void append_frame(OutputFile& output, const Frame& frame);
[[nodiscard]] std::size_t count_frames(const hdf5::Group& root);
/// Throws InputError unless the fields have the sizes of the file's mesh.
[[nodiscard]] Frame read_frame(const hdf5::Group& root, std::size_t index);

/// The summary holds timings, so it goes into attributes: equal runs then have equal datasets.
void write_run_result(const hdf5::Group& root, const RunResult& result);
[[nodiscard]] RunSummary read_run_summary(const hdf5::Group& root, const Case& recorded);
[[nodiscard]] RunResult read_run_result(const hdf5::Group& root, const Case& recorded);

/// For `--json`, under the names that the attributes have.
[[nodiscard]] Summary summarise(const RunSummary& run);

}  // namespace mldpm
