#include "system/descriptor.h"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <vector>

#include "core/error.h"

namespace mldpm {
namespace {

/// Whether a call that failed is worth repeating. Waits if whoever shares a pipe has made it non-blocking.
bool may_retry(int descriptor, short event) {
    if (errno == EAGAIN) {
        pollfd wanted{descriptor, event, 0};
        poll(&wanted, 1, -1);
        return true;
    }
    return errno == EINTR;
}

}  // namespace

Descriptor::~Descriptor() {
    if (number_ >= 0) {
        close(number_);
    }
}

std::string_view read_up_to(int source, std::span<char> buffer, const std::string& label) {
    std::size_t filled = 0;
    while (filled < buffer.size()) {
        const ssize_t count = read(source, buffer.data() + filled, buffer.size() - filled);
        if (count == 0) {
            break;
        }
        if (count > 0) {
            filled += static_cast<std::size_t>(count);
        } else if (!may_retry(source, POLLIN)) {
            throw InputError("cannot read {}: {}.", label, std::strerror(errno));
        }
    }
    return {buffer.data(), filled};
}

void write_all(int target, std::string_view bytes, const std::string& label) {
    while (!bytes.empty()) {
        const ssize_t count = write(target, bytes.data(), bytes.size());
        if (count >= 0) {
            bytes.remove_prefix(static_cast<std::size_t>(count));
        } else if (!may_retry(target, POLLOUT)) {
            fail_write(label, errno);
        }
    }
}

void pour(int source, const std::string& source_label, int target, const std::string& target_label) {
    std::vector<char> buffer(std::size_t{1} << 18);
    std::string_view piece;
    do {
        piece = read_up_to(source, buffer, source_label);
        write_all(target, piece, target_label);
    } while (piece.size() == buffer.size());
}

void fail_write(const std::string& label, int error) {
    switch (error) {
        case ENOSPC:
            throw Failure(
                "cannot write {}: the disk is full (no space left).\n"
                "  Free some space, or write to another disk.",
                label);
        case EDQUOT:
            throw Failure(
                "cannot write {}: your disk quota is used up.\n"
                "  Free some space, or write to another disk.",
                label);
        case EFBIG:
            throw Failure(
                "cannot write {}: the file is too large for the disk or for your limit.\n"
                "  See ulimit -f, or write to another disk.",
                label);
        case EPIPE:
            throw Failure("cannot write {}: the program that reads it has closed the pipe.", label);
        default:
            throw Failure("cannot write {}: {}.", label, std::strerror(error));
    }
}

}  // namespace mldpm
