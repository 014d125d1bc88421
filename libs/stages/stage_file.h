// The HDF5 file that one tool hands to the next, and the root attributes that say where it came from.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "hdf5/hdf5.h"
#include "system/output.h"

namespace mldpm {

constexpr std::int64_t format_version = 1;
[[nodiscard]] std::string software_version();

/// The root attributes that record how a file was made. OutputFile adds the format version and the software
/// version itself.
struct Provenance {
    std::string stage;                  ///< "gen", "dual", "run", "post", "scale" or "checkpoint"
    std::string case_text;              ///< the keys that the user set; stored as `case`
    std::string resolved_case;          ///< every key, including defaults and derived values
    std::vector<std::string> commands;  ///< the command line of each stage so far

    /// Returns a copy for the next stage's file, with `next_stage` as its stage and `command` appended.
    [[nodiscard]] Provenance followed_by(const std::string& next_stage, const std::string& command) const;
};

/// A command line that a POSIX shell splits into these words again.
[[nodiscard]] std::string shell_quoted(const std::vector<std::string>& words);

/// Throws InputError if `target` is an HDF5 file, unless it is one of `stage`, which its tool can make again.
/// `stage` is empty for an output that is no HDF5 file.
void check_replaceable(const std::filesystem::path& target, const std::string& stage);

/// Whether InputFile accepts only the named stage, or also any earlier stage of the pipeline.
enum class Stages { exactly, or_earlier };

/// This rank's share of a dataset's rows.
[[nodiscard]] hdf5::Share own_share();

/// Every rank opens the file for itself.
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

/// An HDF5 file that appears complete or not at all (see `Output`). Open it before the input: if the target
/// is a named pipe, its reader then sees end-of-file after any failure instead of waiting for ever.
/// The first rank keeps it open, and every call but `root` is collective.
class OutputFile {
public:
    /// "" and "-" are standard output. Throws InputError if `target` cannot be written or is a terminal.
    explicit OutputFile(const std::filesystem::path& target);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    /// Only on the first rank. Its groups must be closed before `write_rows`.
    [[nodiscard]] const hdf5::Group& root() const { return file_; }

    /// Writes a dataset of every rank's rows, in the order of the ranks, as Group::write does. Its group must
    /// exist.
    template <typename T>
    void write_rows(const std::string& name, std::span<const T> values, const std::string& units = {},
                    std::size_t columns = 0) {
        write_bytes(name, hdf5::Group::layout<T>(columns), std::as_bytes(values), units);
    }
    void write_bytes(const std::string& name, hdf5::Layout layout, std::span<const std::byte> bytes,
                     const std::string& units = {});

    /// Writes the root attributes and puts the file in place.
    void commit(const Provenance& provenance);

private:
    std::unique_ptr<Output> output_;  ///< only on the first rank
    hdf5::File file_;
    std::string label_, temporary_path_;
};

}  // namespace mldpm
