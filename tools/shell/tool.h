// The main that all tools share: a tool declares its arguments, then hands `run` its work.
// tools/dual.cpp is the shortest example. Every tool gets --help, --version, --quiet, --threads and --json.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#include "case/settings.h"
#include "stages/summary.h"

namespace mldpm {

/// Thrown when a run stops after saving a checkpoint. The tool exits with status 75, and the message says how
/// to resume.
class StoppedEarly : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

class InputFile;

class Tool {
public:
    /// `name` is "dual" for mldpm-dual, and starts with the stage of its files. `example` is one or more
    /// command lines for --help.
    Tool(const std::string& name, std::string purpose, std::string example);

    // Each declaration names the variable that `run` fills in. One that is not given keeps its value.
    // Files are declared as such so that `run` can refuse an output that is also an input or another output.

    /// The positional file, as "MESH". Left out or "-", it is standard input.
    void input(const std::string& name, std::string& path, const std::string& help);
    /// Any number of positional files. None at all becomes one "-".
    void inputs(const std::string& name, std::vector<std::string>& paths, const std::string& help);
    /// A file that need not be given: positional if `name` is like "CASE", an option if like "--case".
    void optional_input(const std::string& name, std::string& path, const std::string& help);

    /// Declares -o FILE for a tool that writes HDF5 to standard output by default. --json also writes there,
    /// so it requires -o.
    void piped_output(std::string& path);
    /// Declares -o FILE for a tool that writes HDF5 only if it is asked to.
    void optional_output(std::string& path, const std::string& help);
    /// Declares an option, such as --csv, that names a text file to write.
    void text_output(const std::string& name, std::string& path, const std::string& help);
    /// Declares --checkpoint FILE. Whatever else has that name is set aside, and never replaced.
    void checkpoint(std::string& path, const std::string& help);

    /// Any other option, as option("--max-time", "TIME", text, "...").
    void option(const std::string& name, const std::string& placeholder, std::string& value,
                const std::string& help);
    void flag(const std::string& name, bool& value, const std::string& help);
    /// A flag with which the tool prints something and writes no piped output.
    void flag_instead_of_output(const std::string& name, bool& value, const std::string& help);
    /// A flag with which the piped output is a case, and no HDF5 file.
    void flag_for_case_output(const std::string& name, bool& value, const std::string& help);
    /// Declares the repeatable option --set KEY=VALUE. `settings` applies the assignments.
    void set_option();

    /// Parses the command line, calls `work`, turns what it throws into a message, and returns the exit
    /// status.
    [[nodiscard]] int run(int argc, const char* const* argv, const std::function<void()>& work);

    // For use inside `work`.

    /// Reads the case file, unless `case_path` is empty, and overrides its keys with each --set in order.
    /// Throws InputError if either is invalid, or names a file that an output would replace.
    [[nodiscard]] Settings settings(const std::string& case_path) const;
    /// Throws InputError if an output is a file that the case names. Call it before any output is committed.
    void spare_named_files(const Settings& settings) const;
    /// The same for the case that an input carries.
    void spare_named_files(const InputFile& input) const;
    /// This command, quoted for a shell.
    [[nodiscard]] const std::string& command() const { return command_; }
    [[nodiscard]] bool wants_json() const { return json_; }
    /// Prints the summary if --json was given. Call it last, once the outputs are in place.
    void report(const Summary& summary) const;

private:
    enum class Role {
        other,
        input,
        optional_input,
        piped_output,
        optional_output,
        text_output,
        checkpoint,
        instead_of_output,
        case_output
    };
    struct Argument {
        std::string name, placeholder, help;
        std::variant<bool*, std::string*, std::vector<std::string>*> value;
        Role role = Role::other;
    };

    /// Fills in the declared variables. Returns false if it printed the help or the version, and the tool
    /// should exit. Throws InputError for an invalid command line.
    bool parse(int argc, const char* const* argv);
    /// The files that the command line gives for these roles, with "" or "-" for a standard stream.
    [[nodiscard]] std::vector<std::string> files(std::initializer_list<Role> roles) const;
    [[nodiscard]] std::vector<std::string> outputs() const;
    [[nodiscard]] bool has_flag(Role role) const;
    /// Throws InputError if an output is also an input or another output, if it would replace a case or an
    /// HDF5 file of another kind, or if a standard stream is used twice.
    void check_files() const;

    std::string stage_;  ///< of the HDF5 files that the tool writes
    std::string program_, purpose_, example_, command_;
    std::vector<Argument> arguments_;
    std::vector<std::string> assignments_;
    bool json_ = false;
    bool quiet_ = false;
    int threads_ = 0;  ///< 0 for the default
};

}  // namespace mldpm
