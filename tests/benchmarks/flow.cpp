// benchmark_flow RUN: one steady flow solve through the cracks of a run's last frame, as one JSON object.
// It starts from the intact specimen's pressures and builds its preconditioner, so it is a run's worst case.
#include "benchmarks/timing.h"
#include "laboratory/kinds.h"
#include "simulation/coupling.h"
#include "stages/lattice_file.h"
#include "stages/run_file.h"
#include "stages/stage_file.h"
#include "system/output.h"

using namespace mldpm;

int main(int argc, char** argv) {
    const InputFile input(argc > 1 ? argv[1] : "", "run");
    const Mesh mesh = read_mesh(input.root());
    const DualLattice dual = read_dual(input.root(), mesh);
    const Frame frame = read_frame(input.root(), count_frames(input.root()) - 1);
    const Case shale = resolve({});

    Summary result;
    const auto solve = [&](FlowSolver solver, const std::string& name, int tries) {
        double best = HUGE_VAL;
        for (int k = 1; k <= tries; ++k) {
            PoreFluid fluid(mesh, dual, axial_sides(Exterior(mesh, dual)), rock_of(shale, mesh),
                            {shale.fluid, FlowScheme::steady, solver, shale.pores.crack_opening});
            const double intact = fluid.flow_through_intact({1.5e6, 0.5e6});
            const std::int64_t before = fluid.solver_iterations();
            fluid.take_openings(
                [&](std::span<float> taken) { std::ranges::copy(frame.crack_opening, taken.begin()); });
            const Stopwatch watch;
            fluid.settle();
            best = std::min(best, watch.seconds());
            if (k == tries) {
                result.add(name, Summary()
                                     .add("time", best / static_cast<double>(mesh.tets.size()))
                                     .add("intact_iterations", before)
                                     .add("iterations", fluid.solver_iterations() - before)
                                     .add("intact", intact)
                                     .add("cracked", fluid.balance().outflow));
            }
        }
    };
    solve(FlowSolver::multigrid, "multigrid", mesh.tets.size() < 200000 ? 7 : 2);
    if (mesh.tets.size() < 200000) {
        solve(FlowSolver::direct, "direct", 1);
    }
    print(result.add("unknowns", mesh.tets.size()).json() + "\n");
}
