// mldpm-post: turns a run into curves, its peak, its samples and pictures of its fields.
#include "analysis/post.h"
#include "analysis/tables.h"
#include "core/error.h"
#include "core/progress.h"
#include "core/units.h"
#include "export/fields.h"
#include "post_sections.h"
#include "shell/quantity_option.h"
#include "shell/results.h"
#include "shell/tool.h"
#include "stages/post_file.h"
#include "stages/recorded_case.h"
#include "stages/run_file.h"
#include "stages/stage_file.h"

using namespace mldpm;

namespace {

double parse_threshold(const std::string& text, bool exporting) {
    if (text.empty()) {
        return 0.1e-6;
    }
    if (!exporting) {
        throw InputError("--crack-threshold applies only to the files for ParaView.\n  Add --vtk DIR.");
    }
    const double threshold = text == "0" ? 0 : option_quantity("--crack-threshold", text, Dimension::length);
    if (threshold < 0) {
        throw InputError("--crack-threshold is {}, but cannot be below 0.\n  Give it as, say, 1um.", text);
    }
    return threshold;
}

}  // namespace

int main(int argc, char** argv) {
    Tool tool("post", "Turns a run into curves, and prints its strength, aperture and permeability.",
              "mldpm-post run.h5 -o post.h5 --csv curves.csv\n"
              "mldpm-post run.h5 --vtk fields --crack-threshold 1um\n"
              "mldpm-gen | mldpm-dual | mldpm-run | mldpm-post");
    std::string input_path, output_path, csv_path, vtk_path, threshold_text;
    tool.input("RUN", input_path, "The file that mldpm-run wrote");
    tool.optional_output(output_path, "Write the results as HDF5, for mldpm-scale");
    tool.text_output("--csv", csv_path, "Write the curves as CSV, in SI units");
    tool.option("--vtk", "DIR", vtk_path,
                "Write the fields for ParaView; also takes the file of mldpm-gen or mldpm-dual");
    tool.option("--crack-threshold", "LENGTH", threshold_text,
                "With --vtk, the opening or slip above which a facet is shown (default 0.1um)");

    return tool.run(argc, argv, [&] {
        const double threshold = parse_threshold(threshold_text, !vtk_path.empty());
        std::optional<VtkFolder> folder;  // first, so that the other outputs can go into it
        if (!vtk_path.empty()) {
            folder.emplace(vtk_path);
        }
        Results results(tool, output_path, csv_path);
        const bool mesh_will_do = folder && output_path.empty() && csv_path.empty();
        const InputFile input(input_path, "run", mesh_will_do ? Stages::or_earlier : Stages::exactly);
        tool.spare_named_files(input);
        const Case resolved = recorded_case(input);

        if (folder && input.provenance().stage != "run") {
            export_fields(input.root(), resolved, threshold, *folder);
            folder->commit();
            tool.report(Summary().add("vtk_files", folder->files()));
            return;
        }

        const RunResult run = read_run_result(input.root(), resolved);
        PostResult post = post_process(resolved, run);
        reduce_frames(input.root(), resolved, run.summary, post.summary, results.root());
        Summary summary = summarise(post.summary);
        if (folder) {
            export_fields(input.root(), resolved, threshold, *folder);
            summary.add("vtk_files", folder->files());
        }
        if (const hdf5::Group* root = results.root()) {
            write_post(*root, post, run);
        }
        results.commit(input.provenance().followed_by("post", tool.command()), post.curves);
        if (folder) {
            folder->commit();
        }

        for (const std::string& warning : post.warnings) {
            warn(warning);
        }
        results.show(summary, table_text(post.summary));
    });
}
