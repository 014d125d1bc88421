// The HDF5 file that one tool hands to the next, and the root attributes that say where it came from.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "hdf5/hdf5.h"
#include "system/output.h"

namespace mldpm {

constexpr std::int64_t format_version = 1;
[[nodiscard]] std::string software_version();

/// The root attributes, less the two versions, which a writer adds by itself.
struct Provenance {
    std::string stage;                  ///< "gen", "dual", "run", "post", "scale" or "checkpoint"
    std::string case_text;              ///< `case`: what the user set
    std::string resolved_case;          ///< every value used
    std::vector<std::string> commands;  ///< one for each stage so far

    /// The same case, one stage and one command later.
    [[nodiscard]] Provenance followed_by(const std::string& next_stage, const std::string& command) const;
};

/// A command line that a POSIX shell splits into these words again.
[[nodiscard]] std::string shell_quoted(const std::vector<std::string>& words);

/// Whether a file from an earlier stage of the pipeline will do too.
enum class Stages { exactly, or_earlier };

class InputFile {
public:
    /// Opens a file, a named pipe or standard input ("" or "-"), and tests every checksum in it. Throws a
    /// one-line InputError unless it is a whole file of `stage`, in a format that this version knows.
    InputFile(const std::filesystem::path& path, const std::string& stage, Stages stages = Stages::exactly);

    [[nodiscard]] const hdf5::Group& root() const { return file_; }
    [[nodiscard]] const Provenance& provenance() const { return provenance_; }
    /// The file's name in messages.
    [[nodiscard]] const std::string& label() const { return label_; }

private:
    std::string label_;
    hdf5::File file_;
    Provenance provenance_;
};

/// An `Output` in HDF5. Open it before the input, so that a reader at a named pipe learns of any failure.
class OutputFile {
public:
    /// "" and "-" are standard output. Throws InputError if `target` cannot be written or is a terminal.
    explicit OutputFile(const std::filesystem::path& target);

    [[nodiscard]] const hdf5::Group& root() const { return file_; }

    /// Writes the root attributes and puts the file in place.
    void commit(const Provenance& provenance);

private:
    Output output_;
    hdf5::File file_;
};

}  // namespace mldpm
