#include "run_test.h"

#include <cstdlib>
#include <filesystem>
#include <optional>

#include "case/advice.h"
#include "case/unused_keys.h"
#include "core/error.h"
#include "core/global.h"
#include "core/progress.h"
#include "core/units.h"
#include "laboratory/kinds.h"
#include "lattice/partition.h"
#include "shell/quantity_option.h"
#include "shell/tool.h"
#include "simulation/simulation.h"
#include "stages/checkpoint.h"
#include "stages/lattice_file.h"
#include "stages/recorded_case.h"
#include "stages/run_file.h"
#include "system/input.h"
#include "system/memory.h"
#include "system/signals.h"

namespace mldpm {
namespace {

struct Saving {
    std::string path;
    std::string every, max_time;
};

double seconds_in(const std::string& option, const std::string& text, const Saving& saving,
                  double otherwise) {
    if (text.empty()) {
        return otherwise;
    }
    if (saving.path.empty()) {
        throw InputError("{} needs a file to save the run in.\n  Add --checkpoint FILE.", option);
    }
    const double seconds = option_quantity(option, text, Dimension::time);
    if (seconds < 0) {
        throw InputError("{} cannot be negative.\n  Give a time such as 5min.", option);
    }
    return seconds;
}

/// The case of a run: that of its mesh, with the user's changes laid over it.
struct RunCase {
    Settings settings;  ///< these alone would make the same mesh and the same run again
    Case resolved;
    std::vector<std::string> warnings;
};

RunCase merge_cases(const InputFile& input, const Settings& changes) {
    const Case meshed = recorded_case(input);
    check_fits_mesh(meshed, changes);
    Settings inherited = parse_case(input.provenance().case_text, input.label(), {});

    RunCase run{.settings = inherited, .resolved = {}, .warnings = {}};
    override_with(run.settings, changes);
    run.settings = with_mesh_keys(run.settings, meshed, kinds_of_test());
    run.resolved = resolve(run.settings);
    std::erase_if(inherited, [&](const auto& setting) {
        return run.resolved.test.kind == meshed.test.kind || changes.contains(setting.first);
    });
    run.warnings = drop_unused_keys(run.settings, run.resolved, inherited);
    std::ranges::transform(advise(run.settings, run.resolved), std::back_inserter(run.warnings),
                           &Advice::warning);
    return run;
}

/// A stream reaches only one rank, and cannot be read or written in parts.
void check_shared_files(const std::string& input, const std::string& output) {
    if (ranks().count == 1) {
        return;
    }
    on_first_rank([&] {
        std::error_code ignored;
        if (is_standard_stream(input) || std::filesystem::is_other(input, ignored)) {
            throw InputError(
                "several ranks cannot read the lattice from a stream.\n  Name a file that all their machines "
                "see.");
        }
        if (is_standard_output(output) || std::filesystem::is_other(output, ignored)) {
            throw InputError(
                "several ranks cannot write to a stream.\n  Name a file with -o, in a folder that all their "
                "machines see.");
        }
    });
}

std::string status_of(const Simulation& simulation) {
    if (simulation.rows().empty()) {
        return "seating";
    }
    const Row& row = simulation.rows().back();
    return fmt::format("{}{:.3g} um", row.stage > 1 ? fmt::format("stage {}, ", row.stage) : "",
                       1e6 * row.displacement);
}

}  // namespace

int run_test(const RunProgram& program, int argc, const char* const* argv) {
    const Stopwatch watch;
    return_freed_memory();
    Tool tool(program.stage, program.purpose, program.example);
    std::string input_path, output_path, case_path;
    Saving saving;
    tool.input("LATTICE", input_path, "The file that mldpm-dual wrote");
    tool.piped_output(output_path);
    tool.optional_input("--case", case_path, "A case file whose keys override those in LATTICE");
    tool.set_option();
    tool.checkpoint(saving.path, "Save the run here as it goes, and resume from here");
    tool.option("--checkpoint-every", "TIME", saving.every, "How often to save (default 5min)");
    tool.option("--max-time", "TIME", saving.max_time, "Save and stop with status 75 after this long");

    return tool.run(argc, argv, [&] {
        program.at_start();
        check_shared_files(input_path, output_path);
        OutputFile output(output_path);
        if (const char* name = std::getenv("MLDPM_SIMD"); name != nullptr && *name != 0) {
            kernel::use_instruction_set(name);
        }
        const double save_every = seconds_in("--checkpoint-every", saving.every, saving, 300);
        const double max_time = seconds_in("--max-time", saving.max_time, saving, HUGE_VAL);
        const Settings changes = tool.settings(case_path);
        const InputFile input(input_path, "dual");
        const double waited = watch.seconds();
        if (!saving.path.empty()) {
            defer_stop_signals();
        }
        tool.spare_named_files(input);
        const auto [settings, asked, early_warnings] = merge_cases(input, changes);
        Mesh rows = read_mesh(input.root());
        for (const std::string& warning : early_warnings) {
            warn(warning);
        }
        const std::string inputs = saving.path.empty() ? "" : fingerprint(resolved_text(asked), rows);
        pass_on_mesh(input.root(), output, rows);
        DualLattice dual_rows = pass_on_dual(input.root(), output, rows);
        Partition part = partition(std::move(rows), std::move(dual_rows));
        Simulation simulation(asked, part.mesh, std::move(part.dual));
        Provenance provenance = input.provenance().followed_by("run", tool.command());
        provenance.case_text = case_text(settings);

        // The time of earlier attempts, less this one's wait for its input.
        double time_offset = -waited;
        double wall_time = 0;
        std::optional<Checkpoint> checkpoint;
        if (!saving.path.empty()) {
            const auto state = [&](Archive& archive) {
                archive("wall_time", wall_time);
                simulation.archive(archive);
            };
            checkpoint.emplace(saving.path, inputs, state, output);
            if (checkpoint->restore()) {
                time_offset += wall_time;
                note(fmt::format("resuming from {} at {:.0f} %", saving.path, 100 * simulation.progress()));
            }
        }

        {
            Progress progress(asked.test.kind);
            Stopwatch since_save;
            while (!simulation.finished()) {
                if (simulation.step()) {
                    append_frame(output, in_file_order(part.mesh, simulation.frame()));
                }
                progress.update(simulation.progress(), status_of(simulation));
                // Each rank has its own signals and its own clock.
                const bool stopping = checkpoint &&
                                      on_any_rank(stop_requested() || watch.seconds() >= max_time) &&
                                      !simulation.finished();
                if (stopping || (checkpoint && on_any_rank(since_save.seconds() >= save_every))) {
                    wall_time = time_offset + watch.seconds();
                    checkpoint->save();
                    since_save = {};
                }
                if (stopping) {
                    throw StoppedEarly(
                        fmt::format("stopped at {:.0f} % and saved in {}.\n  Run the same command to go on.",
                                    100 * simulation.progress(), saving.path));
                }
            }
        }

        provenance.resolved_case = resolved_text(simulation.resolved());
        RunResult result = simulation.result();
        result.summary.wall_time = time_offset + watch.seconds();
        const std::vector<std::string> late_warnings = result.summary.warnings;
        std::ranges::copy(early_warnings, std::back_inserter(result.summary.warnings));
        on_first_rank([&] { write_run_result(output.root(), result); });
        if (checkpoint) {
            checkpoint->finish(provenance);
        } else {
            output.commit(provenance);
        }

        const RunSummary& summary = result.summary;
        for (const std::string& warning : late_warnings) {
            warn(warning);
        }
        if (std::getenv("MLDPM_PROFILE") != nullptr) {
            const double whole = watch.seconds(), serial = whole - loop_times().all;
            note(fmt::format("serial share: {:.3f} %; 64 cores could be at most {:.1f} times faster",
                             100 * serial / whole, whole / (serial + loop_times().on_64_cores)));
        }
        note(fmt::format("{} steps and {} flow steps in {}; {} cells broke loose", summary.steps,
                         summary.flow_steps, format_duration(summary.wall_time), summary.debris_cells));
        tool.report(summarise(summary));
    });
}

}  // namespace mldpm
