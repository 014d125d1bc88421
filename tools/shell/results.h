// The outputs of a tool that prints a table, and writes HDF5 and CSV only if asked to.
#pragma once

#include <list>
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

    /// The root group of the HDF5 output, or null if none was requested.
    [[nodiscard]] const hdf5::Group* root() const { return hdf5_ ? &hdf5_->root() : nullptr; }

    /// Adds a text file, unless its path is empty.
    void add_text(const std::string& path, std::string_view text);
    /// Puts the files in place. `rows` is what the CSV file holds.
    void commit(const Provenance& provenance, const Table& rows);

    /// Prints `summary` if --json was given. Otherwise prints `table`, unless one of the files is being
    /// written to standard output.
    void show(const Summary& summary, std::string_view table) const;

private:
    const Tool& tool_;
    bool prints_table_;
    std::optional<OutputFile> hdf5_;
    std::optional<Output> csv_;
    std::list<Output> texts_;
};

}  // namespace mldpm
