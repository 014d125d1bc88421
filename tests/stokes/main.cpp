// Prints one JSON object for tests/cli/test_stokes.py, which holds the expected values.
//
//   solve_stokes frame RUN FRAME VOXELS    the permeability of a frame's gaps, cut into about so many voxels
//   solve_stokes duct WIDTH DEPTH LENGTH   the conductance of a duct of that many voxels, to prove the solver
#include <cmath>
#include <cstdio>

#include "stages/lattice_file.h"
#include "stages/run_file.h"
#include "stokes/gaps.h"
#include "stokes/lattice_boltzmann.h"

using namespace mldpm;

namespace {

Summary summarise(const StokesFlow& flow) {
    return Summary().add("conductance", flow.conductance).add("voxels", flow.voxels).add("steps", flow.steps);
}

Summary through_duct(std::ptrdiff_t width, std::ptrdiff_t depth, std::ptrdiff_t length) {
    Voxels voxels{{width + 2, depth + 2, length + 2}};
    for (std::ptrdiff_t x = 1; x <= width; ++x) {
        for (std::ptrdiff_t y = 1; y <= depth; ++y) {
            voxels.kinds[voxels.index(x, y, 0)] = Voxel::outlet;
            std::fill_n(&voxels.kinds[voxels.index(x, y, 1)], length, Voxel::fluid);
            voxels.kinds[voxels.index(x, y, length + 1)] = Voxel::inlet;
        }
    }
    return summarise(solve_stokes(voxels));
}

Summary through_frame(const std::string& path, std::size_t index, double count) {
    const InputFile input(path, "run");
    const Mesh mesh = read_mesh(input.root());
    const Frame frame = read_frame(input.root(), index);
    const double edge = std::cbrt(volume_gained(mesh, frame) / count);
    const StokesFlow flow = solve_stokes(voxelise(mesh, read_dual(input.root(), mesh), frame, edge));
    const hdf5::Group specimen = input.root().group("summary");
    return summarise(flow)
        .add("edge", edge)
        .add("permeability",
             flow.conductance * std::pow(edge, 3) * specimen.number("height") / specimen.number("flow_area"));
}

}  // namespace

int main(int argc, char** argv) try {
    const std::vector<std::string> words(argv + 1, argv + argc);
    if (words.size() != 4) {
        std::fputs("usage: solve_stokes frame RUN FRAME VOXELS | duct WIDTH DEPTH LENGTH\n", stderr);
        return 2;
    }
    const Summary result = words[0] == "duct"
                               ? through_duct(std::stol(words[1]), std::stol(words[2]), std::stol(words[3]))
                               : through_frame(words[1], std::stoul(words[2]), std::stod(words[3]));
    print(result.json() + "\n");
} catch (const std::exception& error) {
    std::fprintf(stderr, "solve_stokes: %s\n", error.what());
    return 1;
}
