// mldpm-gen: makes a specimen's grains and tetrahedra, or imports them.
#include <algorithm>
#include <numeric>

#include "case/advice.h"
#include "core/error.h"
#include "core/progress.h"
#include "gen_describe.h"
#include "gen_estimate.h"
#include "import/ldpm_mesh.h"
#include "import/surface_file.h"
#include "laboratory/kinds.h"
#include "lattice/tessellation.h"
#include "mesostructure/generate.h"
#include "mesostructure/shapes/imported.h"
#include "shell/tool.h"
#include "stages/lattice_file.h"
#include "stages/stage_file.h"

using namespace mldpm;

namespace {

void describe_grading(const Mesh& mesh, const Shape& shape) {
    if (mesh.scale.empty()) {
        warn(
            "grains.fine_width has no effect, and the grains are uniform.\n"
            "  The fine zone holds the whole specimen, or its thickness or grains.largest_scale lets no "
            "grain grow. That key's default is low for a short solid.characteristic_length.");
        return;
    }
    note(fmt::format("the grains grow to {:.2g} times their size", std::ranges::max(mesh.scale)));
    if (const double loss = 1 - mesh_volume(mesh) / shape.volume(); loss > 0.01) {
        warn(fmt::format(
            "the mesh has {:.1f} % less volume than the specimen, whose wall is tight for the largest "
            "grains.\n  Raise grains.growth_length, or lower grains.largest_scale.",
            100 * loss));
    }
}

Mesh import_or_generate(const Case& resolved) {
    const Specimen& specimen = resolved.specimen;
    if (specimen.shape == "ldpm-mesh") {
        return read_ldpm_mesh(resolved);
    }
    if (specimen.shape == "surface") {
        const std::unique_ptr<Shape> shape =
            make_imported_shape(read_surface(specimen.file), specimen.unit, specimen.axis);
        Mesh mesh = generate_mesh(*shape, resolved);
        if (const double error = mesh_volume(mesh) / shape->volume() - 1; std::abs(error) > 0.01) {
            warn(fmt::format(
                "the mesh's volume differs by {:+.1f} % from that inside {}, whose curves are tight for "
                "these grains.\n  Use finer grains or a larger specimen.",
                100 * error, specimen.file));
        }
        return mesh;
    }
    const std::unique_ptr<Shape> shape = make_shape(specimen);
    Mesh mesh = generate_mesh(*shape, resolved);
    if (resolved.grains.fine_width) {
        describe_grading(mesh, *shape);
    }
    return mesh;
}

Mesh make_mesh(const Case& resolved, const Settings& settings) {
    try {
        return import_or_generate(resolved);
    } catch (const InputError& error) {
        // A refusal that starts with a key is told where that key was set.
        const std::string message = error.what();
        if (const auto setting = settings.find(message.substr(0, message.find(' ')));
            setting != settings.end()) {
            throw InputError("{}: {}", setting->second.origin, message);
        }
        throw;
    }
}

Summary summarise(const Mesh& mesh, std::size_t surface_nodes) {
    const std::vector<double> sizes = cell_sizes(mesh);
    return Summary()
        .add("particles", mesh.nodes.size() - surface_nodes)
        .add("surface_nodes", surface_nodes)
        .add("tets", mesh.tets.size())
        .add("facets", mesh.tets.size() * facets_per_tet)
        .add("volume", mesh_volume(mesh))
        .add("cell_size_min", *std::min_element(sizes.begin(), sizes.end()))
        .add("cell_size_mean",
             std::accumulate(sizes.begin(), sizes.end(), 0.0) / static_cast<double>(sizes.size()))
        .add("cell_size_max", *std::max_element(sizes.begin(), sizes.end()));
}

}  // namespace

int main(int argc, char** argv) {
    Tool tool("gen", "Makes a specimen's grains, tetrahedra and facets.",
              "mldpm-gen --print-case > rock.toml\n"
              "mldpm-gen rock.toml --set specimen.diameter=0.8mm -o mesh.h5\n"
              "mldpm-gen | mldpm-dual | mldpm-run | mldpm-post");
    std::string case_path, output_path;
    bool print_case = false, estimate = false, describe = false, units = false;
    tool.optional_input("CASE", case_path,
                        "A case file, or - for standard input; the built-in case if left out");
    tool.piped_output(output_path);
    tool.set_option();
    tool.flag_for_case_output("--print-case", print_case, "Print the case with comments, and make no mesh");
    tool.flag_instead_of_output("--estimate", estimate,
                                "Print the facets, steps and memory of the case's run, and make no mesh");
    tool.flag_instead_of_output("--describe", describe,
                                "Print every key with its value and range as JSON, and make no mesh");
    tool.flag_instead_of_output("--units", units, "Print the size of every unit as JSON, and make no mesh");

    return tool.run(argc, argv, [&] {
        if (units) {
            if (estimate || describe || print_case || !output_path.empty()) {
                throw InputError("--units only prints its figures.\n  Give it alone.");
            }
            print(describe_units().json() + "\n");
            return;
        }
        if ((estimate || describe) && (print_case || !output_path.empty() || estimate == describe)) {
            throw InputError("{} only prints its figures.\n  Leave out {}.",
                             estimate ? "--estimate" : "--describe",
                             print_case            ? "--print-case"
                             : output_path.empty() ? "--describe"
                                                   : "-o");
        }
        if (describe) {
            print(describe_case(tool.settings(case_path)).json() + "\n");
            return;
        }
        if (estimate) {
            const auto [summary, table] = estimate_run(resolve(tool.settings(case_path)));
            tool.wants_json() ? tool.report(summary) : print(table);
            return;
        }
        if (print_case) {
            if (tool.wants_json()) {
                throw InputError(
                    "--print-case makes no mesh for --json to describe.\n  Leave one of them out.");
            }
            write_file(output_path, commented_text(tool.settings(case_path), kinds_of_test()));
            return;
        }
        OutputFile output(output_path);
        const Settings settings = tool.settings(case_path);
        const Case resolved = resolve(settings);
        // Meshing takes long, unlike an import. The other advice waits for mldpm-run, which may be given the
        // values.
        for (const Advice& advice : advise(settings, resolved)) {
            if (advice.stops_run && resolved.specimen.shape != "ldpm-mesh") {
                warn(advice.warning());
            }
        }
        const Mesh mesh = make_mesh(resolved, settings);

        write_mesh(output.root(), mesh);
        output.commit({"gen", case_text(settings), resolved_text(resolved), {tool.command()}});

        const std::size_t surface_nodes = std::count(mesh.radius.begin(), mesh.radius.end(), 0.0);
        note(fmt::format("{} grains, {} surface nodes and {} tetrahedra", mesh.nodes.size() - surface_nodes,
                         surface_nodes, mesh.tets.size()));
        if (tool.wants_json()) {
            tool.report(summarise(mesh, surface_nodes));
        }
    });
}
