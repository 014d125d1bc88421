#include "lattice/rock.h"

#include "unit/catch.h"
#include "unit/lattice/fixtures.h"

using namespace mldpm;

TEST_CASE("a later material holds where two meet, and the one with the most volume prevails") {
    const Mesh mesh = shaken_cube(4, 1);
    const Edges edges = find_edges(mesh);
    Rock rock({{.tensile_strength = 2}, {}}, mesh, edges);
    rock.fill({{.tensile_strength = 3}, {}}, mesh, edges, [](Vec3 a, Vec3 b) { return a.x + b.x < 7; });
    rock.fill({{.tensile_strength = 1}, {}}, mesh, edges, [](Vec3 a, Vec3 b) { return a.x + b.x < 1; });
    const auto at = [](double x) { return x < 0.5 ? 2 : x < 3.5 ? 1 : 0; };
    for (std::size_t tet = 0; tet < mesh.tets.size(); ++tet) {
        const auto [i, j, k, l] = mesh.tets[tet];
        REQUIRE(rock.of_cell[i] == at(mesh.nodes[i].x));
        REQUIRE(rock.of_edge[edges.find(i, j)] == at((mesh.nodes[i].x + mesh.nodes[j].x) / 2));
        REQUIRE(rock.of_tet[tet] ==
                at((mesh.nodes[i].x + mesh.nodes[j].x + mesh.nodes[k].x + mesh.nodes[l].x) / 4));
    }
    CHECK(rock.prevailing(mesh).solid.tensile_strength == 3);
    CHECK(rock.lowest(&Solid::tensile_strength) == 1);
}
