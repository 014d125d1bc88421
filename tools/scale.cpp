// mldpm-scale: fits the fracture's law, the scaling law and the strength envelopes to a study's runs.
#include <sstream>

#include "analysis/scaling.h"
#include "analysis/tables.h"
#include "core/error.h"
#include "core/progress.h"
#include "core/units.h"
#include "scale_law.h"
#include "shell/results.h"
#include "shell/tool.h"
#include "stages/post_file.h"
#include "stages/scale_file.h"
#include "stages/stage_file.h"

using namespace mldpm;

namespace {

std::vector<double> parse_slips(const std::string& text) {
    std::vector<double> slips;
    std::istringstream list(text);
    for (std::string item; std::getline(list, item, ',');) {
        slips.push_back(positive_option("--past-peak", item, Dimension::length, "5um,10um"));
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
              "Fits a sheared fracture's law, predicts a core's permeability, and fits strength envelopes.",
              "mldpm-scale results/*/post.h5 --predict-radius 12.7mm\n"
              "mldpm-scale post-*.h5 -o scale.h5 --csv scale.csv\n"
              "mldpm-scale post-*.h5 --rocktab rock.inc --fracture-spacing 1m --normal-stress 40MPa");
    std::vector<std::string> input_paths;
    std::string radius_text = "12.7mm", slips_text, output_path, csv_path;
    tool.inputs("POST", input_paths, "The files that mldpm-post wrote");
    tool.option("--predict-radius", "R", radius_text, "The radius to predict for (default 12.7mm)");
    tool.option(
        "--past-peak", "SLIPS", slips_text,
        "The slips past each run's peak to fit at, as 5um,10um (default: thirds of the smallest grain)");
    tool.optional_output(output_path, "Write the fits and the runs as HDF5");
    tool.text_output("--csv", csv_path,
                     "Write every fit of the core and of the strength as CSV, in SI units");
    bool all_fits = false;
    tool.flag("--all-fits", all_fits, "Print every fit of the core's permeability, and not only the answer");
    LawOptions law(tool);

    return tool.run(argc, argv, [&] {
        Results results(tool, output_path, csv_path);
        const double radius = positive_option("--predict-radius", radius_text, Dimension::length, "12.7mm");
        const std::vector<double> slips = parse_slips(slips_text);
        law.check();

        std::vector<StudyRun> runs;
        std::vector<std::string> names;
        Provenance provenance;
        for (const std::string& path : input_paths) {
            const InputFile input(path, "post");
            tool.spare_named_files(input);
            if (const hdf5::Group* root = results.root()) {
                write_study_run(*root, runs.size(), input);
            }
            add_run(provenance, input.provenance());
            runs.push_back(read_study_run(input));
            runs.back().number = std::ssize(runs);
            names.push_back(input.label());
        }
        const Case rock = runs.front().resolved;
        const ScaleResult scale = fit_study(std::move(runs), radius, slips, law.slip());
        law.write(scale, rock, names, results);

        if (const hdf5::Group* root = results.root()) {
            write_scale(*root, scale);
        }
        results.commit(provenance.followed_by("scale", tool.command()), fits_table(scale));

        for (const std::string& warning : scale.warnings) {
            warn(warning);
        }
        results.show(summarise(scale), table_text(scale, all_fits));
    });
}
