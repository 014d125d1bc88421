#include "export/vtk_folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "core/error.h"
#include "system/signals.h"

namespace mldpm {
namespace {

namespace fs = std::filesystem;

constexpr std::array<std::string_view, 4> part_names{"grains", "cracks", "tetrahedra", "flow"};

std::string_view name_of(VtkPart part) {
    return part_names.at(static_cast<std::size_t>(part));
}

bool has_our_name(const fs::path& file) {
    const std::string stem = file.stem().string();
    const std::size_t dash = stem.find('-');
    const bool numbered = dash != std::string::npos && stem.size() > dash + 4 &&
                          stem.find_first_not_of("0123456789", dash + 1) == std::string::npos;
    return std::ranges::find(part_names, stem.substr(0, dash)) != part_names.end() &&
           (file.extension() == ".pvd" ? dash == std::string::npos : numbered);
}

/// Whether `file` is from an earlier export. Both its name and its first lines must match, so a renamed copy
/// counts as the user's own file.
bool is_exported(const fs::path& file) {
    std::error_code error;
    if (!has_our_name(file) || !fs::is_regular_file(fs::symlink_status(file, error))) {
        return false;
    }
    std::string start(vtk_preamble.size(), '\0');
    std::ifstream(file, std::ios::binary).read(start.data(), static_cast<std::streamsize>(start.size()));
    return start == vtk_preamble;
}

/// Every file stays open until the commit, and the usual limit of 1024 would end at 250 frames.
void allow_many_open_files() {
    if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

}  // namespace

VtkFolder::VtkFolder(fs::path folder) : folder_(std::move(folder)) {
    if (is_standard_output(folder_)) {
        throw InputError("the files for ParaView cannot go to standard output.\n  Name a folder.");
    }
    std::error_code error;
    created_ = fs::create_directory(folder_, error);
    if (error == std::errc::file_exists) {
        throw InputError("cannot write into {}: it is not a folder.\n  Choose another name.",
                         folder_.string());
    }
    if (error) {
        throw InputError(
            "cannot create the folder {}: {}.\n  Choose a place that exists and that you can write.",
            folder_.string(), error.message());
    }
    allow_many_open_files();
    try {
        // Every export has this file, so a trial finds a read-only folder before the work starts.
        const std::string name = fmt::format("{}.pvd", name_of(VtkPart::grains));
        check_vacant(name);
        const Output trial(folder_ / name);
    } catch (...) {
        discard();
        throw;
    }
}

VtkFolder::~VtkFolder() {
    discard();
}

void VtkFolder::discard() noexcept {
    outputs_.clear();
    if (created_) {
        rmdir(folder_.c_str());  // only if it is empty
    }
}

void VtkFolder::check_vacant(const std::string& name) const {
    const fs::path file = folder_ / name;
    if (std::error_code error; fs::exists(fs::symlink_status(file, error)) && !is_exported(file)) {
        throw InputError(
            "will not replace {}, which is not from an earlier export.\n  Move it, or choose another folder.",
            file.string());
    }
}

Output& VtkFolder::open(const std::string& name) {
    check_vacant(name);
    names_.insert(name);
    return outputs_.emplace_back(folder_ / name);
}

void VtkFolder::add(VtkPart part, double time, const Vtu& grid) {
    std::vector<TimedFile>& frames = frames_[part];
    frames.push_back({time, fmt::format("{}-{:04}.vtu", name_of(part), frames.size())});
    grid.write(open(frames.back().name));
}

void VtkFolder::finish() {
    for (const auto& [part, frames] : frames_) {
        open(fmt::format("{}.pvd", name_of(part))).write(pvd_text(frames));
    }
    for (Output& output : outputs_) {
        output.flush();
    }
}

void VtkFolder::remove_earlier(const std::string& extension) const {
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_)) {
        if (entry.path().extension() == extension && is_exported(entry.path())) {
            fs::remove(entry.path());
        }
    }
}

void VtkFolder::commit() {
    // The lock serialises exports to the same folder. On a file system without locks the export goes ahead.
    const Descriptor lock(::open(folder_.c_str(), O_RDONLY | O_CLOEXEC));
    flock(lock, LOCK_EX);
    for (const std::string& name : names_) {
        check_vacant(name);
    }
    defer_stop_signals();
    // The old .pvd files are deleted first and the new ones renamed last, so that even after a crash no index
    // lists frames of two runs.
    remove_earlier(".pvd");
    remove_earlier(".vtu");
    for (Output& output : outputs_) {
        output.commit();
    }
}

}  // namespace mldpm
