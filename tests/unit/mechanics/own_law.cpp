// A law from outside the library, which is one file and one line in laws/.
#include "lattice/tessellation.h"
#include "mechanics/facet_law.h"
#include "unit/catch.h"
#include "unit/mechanics/rock.h"

namespace mldpm {
FacetLaw elastic_law();
}
using namespace mldpm;

TEST_CASE(
    "an elastic law stores the closed form's energy far beyond the strength, beside a law that cracks") {
    facet_laws().push_back(elastic_law());
    const std::string set = GENERATE(from_range(kernel::instruction_sets()));
    const LawCode code = GENERATE(LawCode::vectorised, LawCode::plain);
    const bool only_half = GENERATE(false, true);
    CAPTURE(set, code, only_half);
    kernel::use_instruction_set(set);

    const Mesh mesh = scaled(shaken_cube(4, 1), 30e-6);
    const Edges edges = find_edges(mesh);
    const auto is_elastic = [&](Vec3 first, Vec3 second) {
        return !only_half || first.x + second.x < 4 * 30e-6;
    };
    Solid spring = shale;
    spring.law = "elastic";
    spring.normal_modulus = 50e9;
    Rock rock({shale, {}}, mesh, edges);
    rock.fill({spring, {}}, mesh, edges, is_elastic);
    KernelLattice kernel(mesh, rock, Kinematics::small_strain, code);

    // A uniform swelling gives every facet this normal strain, at which the shale's have lost all their
    // stress.
    constexpr double strain = 0.2;
    std::vector<Freedoms> swelling;
    for (const Vec3 node : mesh.nodes) {
        swelling.push_back({strain * node, {}});
    }
    kernel.deform(swelling);
    std::vector<float> opening(mesh.tets.size() * facets_per_tet);
    const double energy = kernel.lattice.read({.opening = opening.data()});

    double expected = 0, worst = 0;
    for (std::size_t facet = 0; facet < opening.size(); ++facet) {
        const std::size_t tet = facet / facets_per_tet;
        const auto [i, j] = tet_edges[facet % facets_per_tet / 2];
        const Vec3 first = mesh.nodes[mesh.tets[tet][i]], second = mesh.nodes[mesh.tets[tet][j]];
        const double length = norm(second - first), area = tet_facets(mesh, tet)[facet % facets_per_tet].area;
        expected += is_elastic(first, second) ? area * length * 50e9 * strain * strain / 2 : 0;
        worst = std::max(worst,
                         std::abs(opening[facet] / (length * strain) - (is_elastic(first, second) ? 0 : 1)));
    }
    CHECK(energy / expected == Approx(1).epsilon(1e-5));
    CHECK(kernel.work.internal / expected == Approx(1).epsilon(1e-5));
    CHECK(worst < 1e-5);
    kernel::use_instruction_set(kernel::instruction_sets().front());
    facet_laws().pop_back();
}

TEST_CASE("a law is refused if it is unknown, if two have its name, or if it would ignore a key") {
    const auto refuses = [](Solid solid, const char* name, const std::string& words) {
        solid.law = name;
        CHECK_THROWS_WITH(facet_law_of({solid, {}, "bedding.1"}),
                          Catch::Matchers::Matches("bedding.1.law[^]*" + words + "[^]*"));
    };
    refuses(shale, "rubber", "Give [^]*ldpm");
    facet_laws().push_back(elastic_law());
    refuses(porous_shale(), "elastic", "compressive_yield_strength");
    facet_laws().back().name = "ldpm";
    refuses(shale, "ldpm", "2 laws");
    facet_laws().pop_back();
}
