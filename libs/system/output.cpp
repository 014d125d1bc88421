#include "system/output.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <system_error>

#include "core/error.h"
#include "system/input.h"

namespace mldpm {
namespace {

namespace fs = std::filesystem;

fs::path folder_of(const fs::path& file) {
    return file.has_parent_path() ? file.parent_path() : ".";
}

[[noreturn]] void refuse(const std::string& name, const fs::path& file, int error) {
    const std::string folder = folder_of(file).string();
    switch (error) {
        case ENOENT:
        case ENOTDIR:
            throw InputError(
                "cannot write {}: the folder {} does not exist.\n  Create it, or choose another.", name,
                folder);
        case EACCES:
        case EPERM:
        case EROFS:
            throw InputError(
                "cannot write {}: the folder {} is read-only, or you lack the permission.\n"
                "  Choose another.",
                name, folder);
        case ENOSPC:
        case EDQUOT:
            fail_write(name, error);
        default:
            throw InputError("cannot write {}: {}.", name, std::strerror(error));
    }
}

/// Throws unless a rename may replace the existing `file`.
void check_replaceable(const std::string& name, const fs::path& file, const struct stat& status) {
    // In a sticky folder, such as /tmp, only the owner of the file or of the folder may replace it.
    struct stat folder {};
    const uid_t user = geteuid();
    const bool guarded = stat(folder_of(file).c_str(), &folder) == 0 && (folder.st_mode & S_ISVTX) != 0 &&
                         user != 0 && user != status.st_uid && user != folder.st_uid;
    if (guarded || faccessat(AT_FDCWD, file.c_str(), W_OK, AT_EACCESS) != 0) {
        throw InputError(
            "cannot write {}: the file is read-only, or you lack the permission.\n"
            "  Choose another name.",
            name);
    }
}

}  // namespace

Output::Output(const fs::path& target) : name_(target.string()) {
    if (is_standard_output(target)) {
        name_ = "standard output";
        stream_ = Descriptor(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0));
        if (stream_ < 0 || (fcntl(stream_, F_GETFL) & O_ACCMODE) == O_RDONLY) {
            throw InputError("cannot write standard output: it is closed.\n  Name a file with -o.");
        }
        temporary_.emplace();
        return;
    }

    struct stat status {};
    const bool exists = stat(target.c_str(), &status) == 0;
    if (!exists && errno != ENOENT) {
        refuse(name_, target, errno);
    }
    if (!target.has_filename() || (exists && S_ISDIR(status.st_mode))) {
        throw InputError("cannot write {}: it is a folder.\n  Name a file in it.", name_);
    }
    if (exists && !S_ISREG(status.st_mode)) {
        stream_ = Descriptor(open(target.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY));
        if (stream_ < 0) {
            throw InputError("cannot write {}: {}.", name_, std::strerror(errno));
        }
        temporary_.emplace();
        return;
    }

    file_ = follow_links(target);
    if (exists) {
        check_replaceable(name_, file_, status);
    }
    try {
        temporary_.emplace(file_);
    } catch (const std::system_error& error) {
        refuse(name_, file_, error.code().value());
    }
    if (exists) {
        fchmod(temporary_->descriptor(), (status.st_mode & 0777U) | S_IRUSR | S_IWUSR);
    }
}

void Output::write(std::string_view bytes) {
    write_all(temporary_->descriptor(), bytes, label());
}

void Output::opened() {
    if (file_.empty()) {
        temporary_->unlink();
    }
}

void Output::flush() {
    // EINVAL: this file system has no fsync.
    if (fsync(temporary_->descriptor()) != 0 && errno != EINVAL) {
        fail_write(label(), errno);
    }
}

void Output::commit() {
    const int gathered = temporary_->descriptor();
    if (file_.empty()) {
        temporary_->unlink();
        lseek(gathered, 0, SEEK_SET);
        pour(gathered, label(), stream_, name_);
        stream_ = Descriptor();
        return;
    }
    flush();  // the bytes must be on the disk before the name is
    if (std::rename(temporary_->path().c_str(), file_.c_str()) != 0) {
        fail_write(name_, errno);
    }
    temporary_->release();
    if (const Descriptor folder(open(folder_of(file_).c_str(), O_RDONLY | O_CLOEXEC)); folder >= 0) {
        fsync(folder);
    }
}

bool Output::is_terminal() const {
    return stream_ >= 0 && isatty(stream_) == 1;
}

std::string Output::label() const {
    return file_.empty() ? temporary_->label() : name_;
}

void write_file(const fs::path& target, std::string_view bytes) {
    Output output(target);
    output.write(bytes);
    output.commit();
}

void print(std::string_view text) {
    write_all(STDOUT_FILENO, text, "standard output");
}

bool is_standard_output(const fs::path& target) {
    return is_standard_stream(target) || target == "/dev/stdout" || target == "/dev/fd/1" ||
           target == "/proc/self/fd/1";
}

fs::path follow_links(fs::path path) {
    constexpr int most_links = 40;  // as in Linux
    for (int link = 0; link < most_links; ++link) {
        std::error_code not_a_link;
        const fs::path next = fs::read_symlink(path, not_a_link);
        if (not_a_link) {
            break;
        }
        path = path.parent_path() / next;
    }
    return path;
}

}  // namespace mldpm
