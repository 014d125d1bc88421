// benchmark_partition LATTICE PARTS: how evenly that many ranks share a lattice, as one JSON object. The
// ranks are threads here, so that a small machine can have hundreds.
#include <numeric>

#include "lattice/tessellation.h"
#include "mechanics/layout.h"
#include "stages/lattice_file.h"
#include "stages/summary.h"
#include "unit/lattice/rows.h"
#include "unit/ranks_in_threads.h"

using namespace mldpm;

int main(int argc, char** argv) {
    const InputFile input(argc > 1 ? argv[1] : "", "dual");
    const Mesh whole = read_mesh(input.root());
    const DualLattice dual = read_dual(input.root(), whole);
    struct Part {
        double facets, lanes, tets, ghost_nodes, ghost_tets, neighbours;
    };
    const std::vector<Part> parts = on_ranks(argc > 2 ? std::stoi(argv[2]) : 2, [&] {
        const Mesh mesh = part_of(whole, dual).mesh;
        const Edges edges = find_edges(mesh);
        const Layout layout = lay_out(mesh, edges, Rock({}, mesh, edges));
        const IndexRange own = mesh.own_nodes();
        const auto number = [](std::size_t count) { return static_cast<double>(count); };
        return Part{std::accumulate(edges.facets.data() + edges.start[own.begin],
                                    edges.facets.data() + edges.start[own.end], 0.0),
                    number(layout.rows.size() * block_width),
                    number(mesh.own_tets().size()),
                    number(mesh.node_map.ghosts().size()) / number(own.size()),
                    number(mesh.tet_map.ghosts().size()) / number(mesh.own_tets().size()),
                    number(mesh.node_map.owners().size())};
    });
    Summary result;
    const auto add = [&](const char* name, double Part::*member) {
        double mean = 0;
        for (const Part& part : parts) {
            mean += part.*member / static_cast<double>(parts.size());
        }
        result.add(name,
                   Summary().add("mean", mean).add("most", std::ranges::max(parts, {}, member).*member));
    };
    add("facets", &Part::facets);
    add("lanes", &Part::lanes);
    add("tets", &Part::tets);
    add("ghost_nodes", &Part::ghost_nodes);
    add("ghost_tets", &Part::ghost_tets);
    add("neighbours", &Part::neighbours);
    print(result.json() + "\n");
}
