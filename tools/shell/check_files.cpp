// Refuses a command line whose files would overwrite each other, or what its tool cannot make again.
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <optional>

#include "case/named_files.h"
#include "core/error.h"
#include "core/ranks.h"
#include "shell/tool.h"
#include "stages/stage_file.h"
#include "system/input.h"
#include "system/output.h"

namespace mldpm {
namespace {

/// Identifies a file regardless of the path or link by which it is named.
struct Identity {
    dev_t device;
    ino_t inode;
    std::string name;  ///< of a file that does not exist yet; the other two are then its folder's

    bool operator==(const Identity&) const = default;
};

struct NamedFile {
    std::string label;
    std::optional<Identity> identity;

    [[nodiscard]] bool is(const NamedFile& other) const { return identity && identity == other.identity; }
};

/// The identity of `path`, or of `standard_stream` if the path is "" or "-". Empty for a character device or
/// a socket, which can safely be used twice, and for a file whose folder does not exist.
std::optional<Identity> identify(const std::string& path, int standard_stream) {
    struct stat status {};
    if ((is_standard_stream(path) ? fstat(standard_stream, &status) : stat(path.c_str(), &status)) == 0) {
        if (S_ISCHR(status.st_mode) || S_ISSOCK(status.st_mode)) {
            return std::nullopt;
        }
        return Identity{status.st_dev, status.st_ino, {}};
    }
    const std::filesystem::path file = follow_links(path);
    if (stat((file.parent_path() / ".").c_str(), &status) == 0) {
        return Identity{status.st_dev, status.st_ino, file.filename().string()};
    }
    return std::nullopt;
}

}  // namespace

std::vector<std::string> Tool::files(std::initializer_list<Role> roles) const {
    std::vector<std::string> paths;
    for (const Argument& argument : arguments_) {
        if (std::ranges::count(roles, argument.role) == 0) {
            continue;
        }
        const auto* one = std::get_if<std::string*>(&argument.value);
        const bool has_default = argument.role == Role::input || argument.role == Role::piped_output;
        for (const std::string& path :
             one != nullptr ? std::vector{**one} : *std::get<std::vector<std::string>*>(argument.value)) {
            if (has_default || !path.empty()) {
                paths.push_back(path);
            }
        }
    }
    return paths;
}

bool Tool::has_flag(Role role) const {
    return std::ranges::any_of(arguments_, [&](const Argument& argument) {
        return argument.role == role && *std::get<bool*>(argument.value);
    });
}

std::vector<std::string> Tool::outputs() const {
    if (has_flag(Role::instead_of_output)) {
        return {};
    }
    return files({Role::piped_output, Role::optional_output, Role::text_output, Role::checkpoint});
}

void Tool::spare_named_files(const Settings& settings) const {
    on_first_rank([&] {
        for (const std::string& input : named_files(settings)) {
            for (const std::string& output : outputs()) {
                if (std::error_code absent;
                    std::filesystem::exists(input, absent) &&
                    identify(input, STDIN_FILENO) == identify(output, STDOUT_FILENO)) {
                    throw InputError(
                        "the output would replace {}, which is an input.\n  Give the output another name.",
                        input);
                }
            }
        }
    });
}

void Tool::spare_named_files(const InputFile& input) const {
    spare_named_files(parse_case(input.provenance().resolved_case, input.label(), {}));
}

void Tool::check_files() const {
    std::vector<NamedFile> read, written;
    int from_standard_input = 0;
    int to_standard_output = json_ ? 1 : 0;
    for (const std::string& path : files({Role::input, Role::optional_input})) {
        from_standard_input += is_standard_stream(path) ? 1 : 0;
        read.push_back({input_label(path), identify(path, STDIN_FILENO)});
    }
    for (const std::string& path : outputs()) {
        to_standard_output += is_standard_output(path) ? 1 : 0;
        written.push_back(
            {is_standard_stream(path) ? "standard output" : path, identify(path, STDOUT_FILENO)});
    }

    if (from_standard_input > 1) {
        throw InputError("only one input can come from standard input.\n  Name a file for the other.");
    }
    if (to_standard_output > 1) {
        throw InputError("{} would both go to standard output.\n  Name a file, as in -o FILE.",
                         json_ ? "--json and a file" : "two files");
    }
    for (auto output = written.begin(); output != written.end(); ++output) {
        for (const NamedFile& input : read) {
            if (output->is(input)) {
                throw InputError(
                    "the output ({}) is the same file as the input ({}).\n"
                    "  Give the output another name.",
                    output->label, input.label);
            }
        }
        for (auto earlier = written.begin(); earlier != output; ++earlier) {
            if (output->is(*earlier)) {
                throw InputError("two outputs ({} and {}) are the same file.\n  Give each its own name.",
                                 earlier->label, output->label);
            }
        }
    }
    const bool writes_case = has_flag(Role::case_output);
    for (const std::filesystem::path path : outputs()) {
        if (std::error_code absent;
            !writes_case && path.extension() == ".toml" && std::filesystem::is_regular_file(path, absent)) {
            throw InputError("will not replace {}, which is a case file.\n  Give the output another name.",
                             path.string());
        }
    }
    for (const std::string& path : files({Role::piped_output, Role::optional_output})) {
        check_replaceable(path, writes_case ? "" : stage_);
    }
    for (const std::string& path : files({Role::text_output})) {
        check_replaceable(path, "");
    }
}

}  // namespace mldpm
