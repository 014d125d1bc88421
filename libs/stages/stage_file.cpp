#include "stages/stage_file.h"

#include <fcntl.h>
#include <fmt/ranges.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "core/error.h"
#include "core/ranks.h"
#include "stages/hash.h"
#include "system/input.h"

namespace mldpm {
namespace {

constexpr std::array<std::string_view, 5> pipeline{"gen", "dual", "run", "post", "scale"};
constexpr std::string_view hdf5_signature = "\x89HDF\r\n\x1a\n";
constexpr std::size_t superblock_size = 48;
constexpr std::size_t longest_piped_user_block = std::size_t{1} << 20;

/// The index of `stage` in `pipeline`, or pipeline.size() if it is not there.
std::size_t position_of(std::string_view stage) {
    return static_cast<std::size_t>(std::find(pipeline.begin(), pipeline.end(), stage) - pipeline.begin());
}

std::string writer_of(const std::string& stage) {
    return stage == "checkpoint" ? "mldpm-run --checkpoint" : "mldpm-" + stage;
}

/// HDF5 keeps text in a heap, the one part of a file that has no checksum of its own.
std::string text_checksum(const Provenance& provenance) {
    Hash hash;
    hash.add(provenance.case_text).add(provenance.resolved_case);
    for (const std::string& command : provenance.commands) {
        hash.add(command);
    }
    return hash.hexadecimal();
}

[[noreturn]] void refuse_foreign(const std::string& label, const std::string& kind,
                                 const std::string& stage) {
    throw InputError("{} is {}; give the file that {} writes.", label, kind, writer_of(stage));
}

bool has_signature_at(int file, off_t at) {
    std::array<char, hdf5_signature.size()> found{};
    return pread(file, found.data(), found.size(), at) > 0 &&
           std::string_view(found.data(), found.size()) == hdf5_signature;
}

/// Whether HDF5's own part of a file starts after a block of the user's, which is 512 bytes times a power
/// of 2.
bool has_user_block(int file) {
    for (off_t at = 512; at < off_t{1} << 40; at *= 2) {
        if (has_signature_at(file, at)) {
            return true;
        }
    }
    return false;
}

hdf5::File open_hdf5(const std::filesystem::path& path, const std::string& label, const std::string& stage) {
    const std::string writer = writer_of(stage);
    const Descriptor input = open_input(path);
    if (isatty(input) == 1) {
        throw InputError("{} is a terminal; name the file that {} wrote, or pipe it in (see --help).", label,
                         writer);
    }
    std::array<char, superblock_size> buffer{};
    const std::string_view start = read_up_to(input, buffer, label);
    if (start.empty()) {
        throw InputError("{} is empty; {} has failed or was not run, so run it first.", label, writer);
    }
    const std::string cure = "make it again with " + writer;
    const bool starts_as_hdf5 = hdf5_signature.starts_with(start.substr(0, hdf5_signature.size()));
    if (start.size() < superblock_size && starts_as_hdf5) {
        throw InputError("{} is truncated; {}.", label, cure);
    }
    const auto open = [&](const std::filesystem::path& file, int descriptor) {
        if (!starts_as_hdf5 && !has_user_block(descriptor)) {
            refuse_foreign(label, "not an HDF5 file", stage);
        }
        return hdf5::File::open(file, label, cure);
    };
    struct stat status {};
    if (!is_standard_stream(path) && fstat(input, &status) == 0 && S_ISREG(status.st_mode) &&
        status.st_nlink > 0) {
        return open(path, input);
    }
    // HDF5 must seek, which a pipe cannot. The copy loses its name as soon as HDF5 has opened it.
    const TemporaryFile copy;
    write_all(copy.descriptor(), start, copy.label());
    // A stream of anything else may have no end, so only its start is searched.
    std::vector<char> more(starts_as_hdf5 ? 0 : longest_piped_user_block);
    write_all(copy.descriptor(), read_up_to(input, more, label), copy.label());
    if (starts_as_hdf5 || has_user_block(copy.descriptor())) {
        pour(input, label, copy.descriptor(), copy.label());
    }
    return open(copy.path(), copy.descriptor());
}

void check_stage(const std::string& label, const std::string& found, const std::string& wanted) {
    if (found == wanted) {
        return;
    }
    const std::size_t from = position_of(found);
    const std::size_t to = position_of(wanted);
    if (found == "checkpoint") {
        throw InputError("{} is a checkpoint, not a file from {}; resume it with mldpm-run --checkpoint.",
                         label, writer_of(wanted));
    }
    if (from == pipeline.size()) {
        refuse_foreign(label, "from no stage of mldpm", wanted);
    }
    if (from < to && to < pipeline.size()) {
        throw InputError("{} comes from {}, not from {}; run mldpm-{} on it first.", label, writer_of(found),
                         writer_of(wanted),
                         fmt::join(pipeline.begin() + from + 1, pipeline.begin() + to + 1, " | mldpm-"));
    }
    refuse_foreign(label, "from " + writer_of(found), wanted);
}

hdf5::File create_hdf5(Output& output) {
    if (output.is_terminal()) {
        throw InputError(
            "will not write HDF5 to a terminal.\n"
            "  Name a file with -o FILE, or pipe the output into the next tool.");
    }
    hdf5::File file = hdf5::File::create(output.temporary_path(), output.label());
    output.opened();
    return file;
}

}  // namespace

hdf5::Share own_share() {
    return {static_cast<std::size_t>(ranks().rank), static_cast<std::size_t>(ranks().count)};
}

std::string software_version() {
    return MLDPM_VERSION;
}

Provenance Provenance::followed_by(const std::string& next_stage, const std::string& command) const {
    Provenance next = *this;
    next.stage = next_stage;
    next.commands.push_back(command);
    return next;
}

std::string shell_quoted(const std::vector<std::string>& words) {
    constexpr std::string_view plain =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789%+,-./:=@_";
    std::string line;
    for (const std::string& word : words) {
        if (!line.empty()) {
            line += ' ';
        }
        if (!word.empty() && word.find_first_not_of(plain) == std::string::npos) {
            line += word;
            continue;
        }
        line += '\'';
        for (const char letter : word) {
            line += letter == '\'' ? std::string_view("'\\''") : std::string_view(&letter, 1);
        }
        line += '\'';
    }
    return line;
}

void check_replaceable(const std::filesystem::path& target, const std::string& stage) {
    std::error_code ignored;
    if (is_standard_output(target) || !std::filesystem::is_regular_file(target, ignored)) {
        return;
    }
    const std::string label = target.string();
    const Descriptor file(open(target.c_str(), O_RDONLY | O_CLOEXEC));
    if (!has_signature_at(file, 0) && !has_user_block(file)) {
        return;
    }
    std::string found;
    try {
        const hdf5::File old = hdf5::File::open(target, label, "");
        found = old.has_attribute("format_version") ? old.text("stage") : "";
    } catch (const InputError&) {
        found.clear();  // what cannot be read cannot be known to be replaceable
    }
    if (found.empty() || found != stage) {
        const bool is_ours = found == "checkpoint" || position_of(found) < pipeline.size();
        throw InputError(
            "will not replace {}, which is an HDF5 file {}.\n  Give the output another name, or delete that "
            "file first.",
            label, is_ours ? "from " + writer_of(found) : "that is damaged or not one of mldpm's");
    }
}

InputFile::InputFile(const std::filesystem::path& path, const std::string& stage, Stages stages)
    : label_(input_label(path)) {
    on_every_rank([&] { file_ = open_hdf5(path, label_, stage); });
    if (!file_.has_attribute("stage") || !file_.has_attribute("format_version")) {
        refuse_foreign(label_, "an HDF5 file, but not one of mldpm's", stage);
    }
    const std::int64_t version = file_.integer("format_version");
    if (version > format_version) {
        throw InputError(
            "{} has format version {}, newer than the {} that mldpm {} reads; upgrade mldpm, or "
            "make it again with this {}.",
            label_, version, format_version, software_version(), writer_of(stage));
    }
    if (version < 1) {
        file_.fail(fmt::format("there is no format version {}", version));
    }
    const std::string found = file_.text("stage");
    if (stages == Stages::exactly || position_of(found) > position_of(stage)) {
        check_stage(label_, found, stage);
    }
    provenance_ = {found, file_.text("case"), file_.text("resolved_case"), file_.texts("commands")};
    if (file_.has_attribute("text_checksum") && file_.text("text_checksum") != text_checksum(provenance_)) {
        file_.fail("its case or commands do not match the attribute text_checksum");
    }
    on_every_rank([&, share = own_share()] { file_.verify(share); });
}

OutputFile::OutputFile(const std::filesystem::path& target) {
    label_ = from_first_rank([&] {
        output_ = std::make_unique<Output>(target);
        file_ = create_hdf5(*output_);
        return output_->label();
    });
    temporary_path_ = from_first_rank([&] { return std::filesystem::absolute(output_->temporary_path()); });
}

OutputFile::~OutputFile() {
    // If this rank alone has failed, the first one will be killed before it can tidy up.
    if (!output_ && std::uncaught_exceptions() > 0) {
        unlink(temporary_path_.c_str());
    }
}

void OutputFile::write_bytes(const std::string& name, hdf5::Layout layout, std::span<const std::byte> bytes,
                             const std::string& units) {
    if (ranks().count == 1) {
        file_.write_bytes(name, layout, bytes, units);
        return;
    }
    on_first_rank([&] {
        file_.close();
        // On NFS, MPI locks the whole file for each write, and would wait for our own lock for ever.
        output_->set_locked(false);
    });
    hdf5::File::write_together(temporary_path_, label_, name, layout, bytes);
    on_first_rank([&] {
        output_->set_locked(true);
        file_ = hdf5::File::reopen(temporary_path_, label_);
        file_.set_units(name, units);
    });
}

void OutputFile::commit(const Provenance& provenance) {
    on_first_rank([&] {
        file_.set_text("stage", provenance.stage);
        file_.set_integer("format_version", format_version);
        file_.set_text("software_version", software_version());
        file_.set_text("case", provenance.case_text);
        file_.set_text("resolved_case", provenance.resolved_case);
        file_.set_texts("commands", provenance.commands);
        file_.set_text("text_checksum", text_checksum(provenance));
        file_.close();
        output_->commit();
    });
}

}  // namespace mldpm
