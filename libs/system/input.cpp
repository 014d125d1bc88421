#include "system/input.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <vector>

#include "core/error.h"

namespace mldpm {

std::string input_label(const std::filesystem::path& path) {
    return is_standard_stream(path) ? "standard input" : path.string();
}

Descriptor open_input(const std::filesystem::path& path) {
    Descriptor input(is_standard_stream(path) ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                              : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY));
    struct stat status {};
    if (input < 0 || fstat(input, &status) != 0) {
        const int error = errno;
        throw InputError("cannot read {}: {}.", input_label(path), std::strerror(error));
    }
    if (S_ISDIR(status.st_mode)) {
        throw InputError("cannot read {}: it is a folder; name a file.", input_label(path));
    }
    return input;
}

std::string read_file(const std::filesystem::path& path, std::size_t limit) {
    const Descriptor input = open_input(path);
    const std::string label = input_label(path);
    std::vector<char> buffer(std::size_t{1} << 16);
    std::string bytes;
    std::string_view piece;
    do {
        piece = read_up_to(input, buffer, label);
        if (piece.size() > limit - bytes.size()) {
            throw InputError(
                "{} is too large: the limit is {} bytes.\n  Check that it is the file you meant.", label,
                limit);
        }
        bytes += piece;
    } while (piece.size() == buffer.size());
    return bytes;
}

}  // namespace mldpm
