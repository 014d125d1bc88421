// Inputs from a file, a named pipe or standard input, which is named "" or "-".
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

#include "system/descriptor.h"

namespace mldpm {

[[nodiscard]] inline bool is_standard_stream(const std::filesystem::path& path) {
    return path.empty() || path == "-";
}

/// The input's name in messages.
[[nodiscard]] std::string input_label(const std::filesystem::path& path);

/// Opens an input for reading. Throws InputError if it is missing, unreadable or a folder.
[[nodiscard]] Descriptor open_input(const std::filesystem::path& path);

/// The whole input. Throws InputError as soon as it proves longer than `limit` bytes.
[[nodiscard]] std::string read_file(const std::filesystem::path& path, std::size_t limit);

}  // namespace mldpm
