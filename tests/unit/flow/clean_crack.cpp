// A crack through generated grains, with one half of the specimen moved rigidly away from the other.
#include <numeric>

#include "mesostructure/generate.h"
#include "unit/catch.h"
#include "unit/flow/column.h"

using namespace mldpm;

TEST_CASE("with the factor for smooth walls, a clean tensile crack obeys the cubic law") {
    const double side = 0.4e-3, gap = 1e-6, pressure_drop = 1e5;
    Case resolved;
    resolved.specimen.shape = "box";
    resolved.specimen.size = {side, side, side};
    resolved.specimen.seed = GENERATE(1, 2, 3);
    resolved.grains = {15e-6, 35e-6, 0.55, 2.5, 22.5e-6};
    const Mesh mesh = generate_mesh(*make_shape(resolved.specimen), resolved);

    Pores pores{0.6, 6e10, 1e-20};
    pores.crack_conductance_factor = 3.7;
    PoreFluid fluid = pore_fluid(mesh, pores, {water, FlowScheme::steady});
    const Bounds box = bounds(mesh);
    const double middle = (box.low.x + box.high.x) / 2;
    std::vector<float> opening(mesh.tets.size() * facets_per_tet);
    for (std::size_t facet = 0; facet < opening.size(); ++facet) {
        const auto& tet = mesh.tets[facet / facets_per_tet];
        const auto [first, second] = tet_edges[facet % facets_per_tet / 2];
        const Vec3 from = mesh.nodes[tet[first]], to = mesh.nodes[tet[second]];
        if ((from.x < middle) != (to.x < middle)) {
            opening[facet] = static_cast<float>(gap * std::abs(unit(to - from).x));
        }
    }
    const std::vector<double> area = facet_areas(mesh);
    fluid.storage().take_changes(
        [&](std::size_t tet) {
            const std::size_t first = tet * facets_per_tet;
            return VolumeChange{.cracks = std::inner_product(&area[first], &area[first] + facets_per_tet,
                                                             &opening[first], 0.0)};
        },
        [](std::size_t) { return 0.0; });
    fluid.take_openings([&](std::span<float> taken) { std::ranges::copy(opening, taken.begin()); });
    fluid.begin({{pressure_drop, 0}});
    fluid.advance(1);

    // The slit is as wide as it is long.
    const double discharge = gap * gap * gap / (12 * water.viscosity) * pressure_drop;
    CHECK(fluid.balance().outflow / discharge == Approx(1).epsilon(0.1));
    CHECK(fluid.storage().crack_volume() / (gap * side * side) == Approx(1).epsilon(0.05));
}
