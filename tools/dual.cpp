// mldpm-dual: adds the flow lattice to a mesh.
#include "lattice/dual.h"
#include "core/error.h"
#include "core/progress.h"
#include "shell/tool.h"
#include "stages/lattice_file.h"
#include "stages/stage_file.h"

using namespace mldpm;

int main(int argc, char** argv) {
    Tool tool("dual", "Adds the flow lattice to a mesh.",
              "mldpm-dual mesh.h5 -o lattice.h5\n"
              "mldpm-gen | mldpm-dual | mldpm-run | mldpm-post");
    std::string input_path, output_path;
    tool.input("MESH", input_path, "The file that mldpm-gen wrote");
    tool.piped_output(output_path);

    return tool.run(argc, argv, [&] {
        OutputFile output(output_path);
        const InputFile input(input_path, "gen");
        tool.spare_named_files(input);
        const Mesh mesh = read_mesh(input.root());
        const DualLattice dual = build_dual(mesh);

        pass_on_mesh(input.root(), output, mesh);
        write_dual(output.root(), dual);
        output.commit(input.provenance().followed_by("dual", tool.command()));

        note(fmt::format("{} flow elements and {} boundary elements", dual.elements.size(),
                         dual.boundary_tets.size()));
        tool.report(Summary()
                        .add("flow_elements", dual.elements.size())
                        .add("boundary_elements", dual.boundary_tets.size()));
    });
}
