// benchmark_kernel LATTICE: the facet kernel's time on one mesh, as one JSON object.
#include "benchmarks/motion.h"
#include "benchmarks/timing.h"
#include "core/parallel.h"
#include "laboratory/kinds.h"
#include "lattice/tessellation.h"
#include "stages/lattice_file.h"
#include "stages/stage_file.h"
#include "stages/summary.h"
#include "system/output.h"

using namespace mldpm;

namespace {

#ifdef __x86_64__
__attribute__((target_clones("avx512f", "avx2", "default")))
#endif
void add_to(float* state, const float* geometry, std::size_t size) {
    for (std::size_t i = 0; i < size; ++i) {
        state[i] += geometry[i];
    }
}

/// Bytes per second, read and written, of an update in place like the kernel's.
double streaming_bandwidth() {
    constexpr std::size_t size = std::size_t{1} << 26;
    HugeVector<float> state(size, 1);
    const HugeVector<float> geometry(size, 1);
    const Ranges ranges(size, size / 64);
    return 3 * sizeof(float) * size / best_time([&] {
               for_each_piece(ranges.count, [&](std::size_t piece) {
                   add_to(&state[ranges.begin(piece)], &geometry[ranges.begin(piece)], size / ranges.count);
               });
           });
}

}  // namespace

int main(int argc, char** argv) {
    const Mesh mesh = read_mesh(InputFile(argc > 1 ? argv[1] : "", "dual").root());
    const Case shale = resolve({});
    const Edges edges = find_edges(mesh);
    const Rock rock = rock_of(shale, mesh, edges);
    const auto facets = static_cast<double>(mesh.tets.size() * facets_per_tet);
    const std::vector<Freedoms> creep = random_motion(mesh, shale, 1e-6);
    std::vector<Summary> rows;
    Summary result;
    for (const bool cracked : {false, true}) {
        const auto add = [&](const std::string& kernel, int threads, double seconds) {
            rows.push_back(Summary()
                               .add("kernel", kernel)
                               .add("state", std::string(cracked ? "cracked" : "elastic"))
                               .add("threads", threads)
                               .add("time", seconds / facets));
        };
        const std::vector<Freedoms> load = random_motion(mesh, shale, cracked ? 30 : 0.01);
        if (facets < 1e6) {
            ReferenceLattice reference(mesh, rock, Kinematics::corotational);
            reference.deform(load, {});
            add("reference", 1, best_time([&] { reference.deform(creep, {}); }));
        }

        FacetLattice lattice(mesh, edges, rock, Kinematics::corotational);
        set_motion(lattice, load);
        lattice.sweep({});
        set_motion(lattice, creep);
        for (const std::string& set : kernel::instruction_sets()) {
            if (facets > 1e6 && set != kernel::instruction_sets().front()) {
                break;
            }
            kernel::use_instruction_set(set);
            for (const int threads : {2, 1}) {
                with_threads(threads, [&] { add(set, threads, best_time([&] { lattice.sweep({}); })); });
            }
        }
        kernel::use_instruction_set(kernel::instruction_sets().front());
        if (cracked) {
            result.add("bytes_per_facet", static_cast<double>(lattice.streamed_bytes()) / facets);
        }
    }
    for (const int threads : {1, 2}) {
        with_threads(threads,
                     [&] { result.add("bandwidth_" + std::to_string(threads), streaming_bandwidth()); });
    }
    print(result.add("facets", facets).add("rows", rows).json() + "\n");
}
