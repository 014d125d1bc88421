// benchmark_shares LATTICE: where a mechanical step's time goes in direct shear, as one JSON object.
// The parts run interleaved, so each is the difference between two timings: with it and without it.
#include <omp.h>

#include "benchmarks/motion.h"
#include "benchmarks/timing.h"
#include "laboratory/kinds.h"
#include "simulation/stepping.h"
#include "stages/lattice_file.h"
#include "stages/stage_file.h"
#include "stages/summary.h"
#include "system/output.h"

using namespace mldpm;

namespace {

/// The mesh's edges without any facets.
KernelData bare_edges(const Mesh& mesh, const Edges& edges, const Rock& rock) {
    KernelData data;
    data.layout = lay_out(mesh, edges, rock);
    std::ranges::fill(data.layout.first_row, 0);
    data.laws.resize(1);
    data.corotational = true;
    EdgeState along_x{};
    along_x.edge[0].fill(1);
    along_x.m[1].fill(1);
    data.edges.resize(data.layout.blocks.size(), along_x);
    data.facets.resize(1);
    data.increment.resize(mesh.nodes.size());
    data.force.resize(data.layout.slots());
    return data;
}

}  // namespace

int main(int argc, char** argv) {
    omp_set_num_threads(1);
    const InputFile input(argc > 1 ? argv[1] : "", "dual");
    const Mesh mesh = read_mesh(input.root());
    Case shale = resolve({});
    const Edges edges = find_edges(mesh);

    KernelData bare = bare_edges(mesh, edges, shale.solid);
    const auto edges_alone = [&](bool push) {
        return best_time([&] {
            for (const Chunk& chunk : bare.layout.chunks) {
                kernel::sweep(bare, chunk, {.push = push});
            }
        });
    };
    const double gather = edges_alone(false);
    const double gather_and_scatter = edges_alone(true);

    const Rig rig = make_rig(shale, Exterior(mesh, read_dual(input.root(), mesh)));
    FacetLattice lattice(mesh, edges, shale.solid, Kinematics::corotational);
    const Stepping stepping = find_stepping(shale, rig, mesh, lattice);
    set_motion(lattice, random_motion(mesh, shale, 30));
    lattice.sweep({});
    set_motion(lattice, random_motion(mesh, shale, 1e-6));
    const double facets = best_time([&] { lattice.sweep({}); });

    Body body(mesh, std::move(lattice), stepping.springs, DebrisFinder(edges, 1));
    Boundary boundary = rig.boundary(true);
    const auto nodes_alone = [&] {
        body.set_conditions(boundary, stepping.loading);
        double best = HUGE_VAL;
        for (int step = 0; step < 300; ++step) {
            body.deform(0, false);
            const Stopwatch watch;
            body.load({shale.test.effective_confinement});
            best = std::min(best, watch.seconds());
        }
        return best;
    };
    const double nodes_and_contact = nodes_alone();
    boundary.supports.clear();
    const double nodes = nodes_alone();

    print(Summary()
              .add("gather", gather)
              .add("law", facets - gather_and_scatter)
              .add("scatter", gather_and_scatter - gather)
              .add("nodes", nodes)
              .add("contact", nodes_and_contact - nodes)
              .json() +
          "\n");
}
