#include "shell/tool.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <new>

#include "case/fluid_rules.h"
#include "core/error.h"
#include "core/progress.h"
#include "core/ranks.h"
#include "import/fluid_table.h"
#include "stages/stage_file.h"
#include "system/input.h"
#include "system/output.h"
#include "system/signals.h"
#include "system/threads.h"

namespace mldpm {
namespace {

enum Status { done = 0, failed = 1, bad_input = 2, resumable = 75 };

Status give_up(std::string_view message, Status status) {
    ranks().give_up(message, status);
    return status;
}

/// If a standard stream is closed, the next file to be opened takes its number, and messages land in it.
void reserve_standard_streams() {
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (fcntl(stream, F_GETFD) < 0) {
            open("/dev/null", O_RDONLY);
        }
    }
}

/// The folder that a case's relative paths start from. A case from a pipe has none but the working folder.
std::filesystem::path folder_of_case(const std::filesystem::path& path) {
    const bool in_folder =
        !is_standard_stream(path) && path != "/dev/stdin" && std::filesystem::is_regular_file(path);
    return in_folder ? std::filesystem::absolute(path).parent_path() : std::filesystem::current_path();
}

}  // namespace

Tool::Tool(const std::string& name, std::string purpose, std::string example)
    : stage_(name.substr(0, name.find('-'))),
      program_("mldpm-" + name),
      purpose_(std::move(purpose)),
      example_(std::move(example)) {}

void Tool::input(const std::string& name, std::string& path, const std::string& help) {
    arguments_.push_back({name, "", help + "; by default standard input", &path, Role::input});
}

void Tool::inputs(const std::string& name, std::vector<std::string>& paths, const std::string& help) {
    arguments_.push_back({name, "", help, &paths, Role::input});
}

void Tool::optional_input(const std::string& name, std::string& path, const std::string& help) {
    arguments_.push_back({name, name.starts_with('-') ? "FILE" : "", help, &path, Role::optional_input});
}

void Tool::piped_output(std::string& path) {
    arguments_.push_back({"-o,--output", "FILE", "The HDF5 file to write; by default standard output", &path,
                          Role::piped_output});
}

void Tool::optional_output(std::string& path, const std::string& help) {
    arguments_.push_back({"-o,--output", "FILE", help, &path, Role::optional_output});
}

void Tool::text_output(const std::string& name, std::string& path, const std::string& help) {
    arguments_.push_back({name, "FILE", help, &path, Role::text_output});
}

void Tool::checkpoint(std::string& path, const std::string& help) {
    arguments_.push_back({"--checkpoint", "FILE", help, &path, Role::checkpoint});
}

void Tool::option(const std::string& name, const std::string& placeholder, std::string& value,
                  const std::string& help) {
    arguments_.push_back({name, placeholder, help, &value});
}

void Tool::flag(const std::string& name, bool& value, const std::string& help) {
    arguments_.push_back({name, "", help, &value});
}

void Tool::flag_instead_of_output(const std::string& name, bool& value, const std::string& help) {
    arguments_.push_back({name, "", help, &value, Role::instead_of_output});
}

void Tool::flag_for_case_output(const std::string& name, bool& value, const std::string& help) {
    arguments_.push_back({name, "", help, &value, Role::case_output});
}

void Tool::set_option() {
    arguments_.push_back({"--set", "KEY=VALUE", "Set a key of the case; may be repeated", &assignments_});
}

int Tool::run(int argc, const char* const* argv, const std::function<void()>& work) {
    reserve_standard_streams();
    clean_up_on_signals();
    std::atexit(remove_temporary_files);  // a library may call exit
    start_messages(program_, false);
    try {
        if (!parse(argc, argv)) {
            return done;
        }
        start_messages(program_, quiet_);
        std::vector<std::string> words(argv, argv + argc);
        words.at(0) = program_;
        command_ = shell_quoted(words);
        for (const Argument& argument : arguments_) {
            const auto* paths = std::get_if<std::vector<std::string>*>(&argument.value);
            if (argument.role == Role::input && paths != nullptr && (*paths)->empty()) {
                (*paths)->emplace_back("-");
            }
        }
        on_first_rank([&] { check_files(); });
        use_threads(threads_, work);
        return done;
    } catch (const InputError& error) {
        return give_up(error.what(), bad_input);
    } catch (const StoppedEarly& stop) {
        // All ranks stop together, so wait for them, however long they take to tidy up.
        static_cast<void>(of_each_rank(0));
        return give_up(stop.what(), resumable);
    } catch (const std::bad_alloc&) {
        return give_up("out of memory.\n  Give the job more memory, or use a smaller specimen.", failed);
    } catch (const std::exception& error) {
        return give_up(error.what(), failed);
    }
}

Settings Tool::settings(const std::string& case_path) const {
    Settings given;
    if (!case_path.empty()) {
        const std::string text = from_first_rank([&] { return read_file(case_path, largest_case_file); });
        given = parse_case(text, input_label(case_path), folder_of_case(case_path));
    }
    for (const std::string& assignment : assignments_) {
        override_with(given, parse_assignment(assignment));
    }
    spare_named_files(given);
    if (const auto table = given.find(fluid_table::file); table != given.end()) {
        const std::string path = std::get<std::string>(table->second.value);
        override_with(
            given,
            read_fluid_table(from_first_rank([&] { return read_file(path, largest_fluid_table); }), path));
    }
    return given;
}

void Tool::report(const Summary& summary) const {
    if (json_ && is_first_rank()) {
        print(summary.json() + "\n");
    }
}

}  // namespace mldpm
