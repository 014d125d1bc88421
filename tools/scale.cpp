// mldpm-scale: fits the scaling law and the strength envelopes to a study's runs.
#include <sstream>

#include "analysis/scaling.h"
#include "analysis/tables.h"
#include "core/error.h"
#include "core/progress.h"
#include "core/units.h"
#include "shell/quantity_option.h"
#include "shell/results.h"
#include "shell/tool.h"
#include "stages/post_file.h"
#include "stages/scale_file.h"
#include "stages/stage_file.h"

using namespace mldpm;

namespace {

double parse_length(const std::string& option, const std::string& text, std::string_view example) {
    const double length = option_quantity(option, text, Dimension::length);
    if (length <= 0) {
        throw InputError("{} is {}, but must be above 0.\n  Give it as, say, {}.", option, text, example);
    }
    return length;
}

std::vector<double> parse_slips(const std::string& text) {
    std::vector<double> slips;
    std::istringstream list(text);
    for (std::string item; std::getline(list, item, ',');) {
        slips.push_back(parse_length("--past-peak", item, "5um,10um"));
    }
    return slips;
}

/// The study takes the case of its first run, and the commands of all.
void add_run(Provenance& study, const Provenance& run) {
    if (study.stage.empty()) {
        study = run;
    } else {
        study.commands.insert(study.commands.end(), run.commands.begin(), run.commands.end());
    }
}

}  // namespace

int main(int argc, char** argv) {
    Tool tool("scale",
              "Extrapolates the permeability of sheared specimens to a core, and fits strength envelopes.",
              "mldpm-scale results/*/post.h5 --predict-radius 12.7mm\n"
              "mldpm-scale post-*.h5 -o scale.h5 --csv scale.csv");
    std::vector<std::string> input_paths;
    std::string radius_text = "12.7mm", slips_text, output_path, csv_path;
    tool.inputs("POST", input_paths, "The files that mldpm-post wrote");
    tool.option("--predict-radius", "R", radius_text, "The radius to predict for (default 12.7mm)");
    tool.option(
        "--past-peak", "SLIPS", slips_text,
        "The slips past each run's peak to fit at, as 5um,10um (default: thirds of the smallest grain)");
    tool.optional_output(output_path, "Write the fits and the runs as HDF5");
    tool.csv_output(csv_path, "Write every fit as CSV, in SI units");

    return tool.run(argc, argv, [&] {
        Results results(tool, output_path, csv_path);
        const double radius = parse_length("--predict-radius", radius_text, "12.7mm");
        const std::vector<double> slips = parse_slips(slips_text);

        std::vector<StudyRun> runs;
        Provenance provenance;
        for (const std::string& path : input_paths) {
            const InputFile input(path, "post");
            tool.spare_named_files(input);
            if (const hdf5::Group* root = results.root()) {
                write_study_run(*root, runs.size(), input);
            }
            add_run(provenance, input.provenance());
            runs.push_back(read_study_run(input));
        }
        const ScaleResult scale = fit_study(std::move(runs), radius, slips);

        if (const hdf5::Group* root = results.root()) {
            write_scale(*root, scale);
        }
        results.commit(provenance.followed_by("scale", tool.command()), fits_table(scale));

        for (const std::string& warning : scale.warnings) {
            warn(warning);
        }
        results.show(summarise(scale), table_text(scale));
    });
}
