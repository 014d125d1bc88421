// The outputs of a tool that prints a table, and writes HDF5 and CSV only if asked to.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/table.h"
#include "shell/tool.h"
#include "stages/stage_file.h"
#include "stages/summary.h"
#include "system/output.h"

namespace mldpm {

class Results {
public:
    /// Opens the files, so that a bad path is found before anything is written. An empty path asks for none.
    Results(const Tool& tool, const std::string& hdf5_path, const std::string& csv_path);

    /// Null unless HDF5 was asked for.
    [[nodiscard]] const hdf5::Group* root() const { return hdf5_ ? &hdf5_->root() : nullptr; }

    /// Puts the files in place. `rows` is what the CSV file holds.
    void commit(const Provenance& provenance, const Table& rows);

    /// Prints `summary` under --json, else `table`, unless one of the files has taken standard output.
    void show(const Summary& summary, std::string_view table) const;

private:
    const Tool& tool_;
    bool prints_table_;
    std::optional<OutputFile> hdf5_;
    std::optional<Output> csv_;
};

}  // namespace mldpm
