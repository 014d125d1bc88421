#include "flow/opening_shares.h"

#include "unit/catch.h"
#include "unit/lattice/fixtures.h"

using namespace mldpm;

TEST_CASE("an opening's share is the room over the cracks' volume, from 0 to 1") {
    const Mesh mesh = shaken_cube(3, 1);
    const auto [room, cracks, expected] =
        GENERATE(table<float, float, float>({{1, 4, 0.25F}, {5, 4, 1.0F}, {-1, 4, 0.0F}, {-1, 0, 1.0F}}));
    const std::size_t tets = mesh.tets.size();
    std::vector<float> shares(tets, -1);
    OpeningShares(mesh).find([gain = Gain{room, cracks}](std::size_t) { return gain; },
                             [&](std::size_t tet, float share) { shares[tet] = share; });
    CHECK(shares == std::vector(tets, expected));
}

TEST_CASE("one tetrahedron's room is shared with those around its nodes") {
    // The first two share three nodes, and the third shares none.
    const Mesh mesh{std::vector<Vec3>(9), {}, {{0, 1, 2, 3}, {1, 2, 3, 4}, {5, 6, 7, 8}}, 0};
    std::vector<float> shares(3);
    OpeningShares(mesh).find(
        [](std::size_t tet) {
            return Gain{tet == 0 ? 1.0F : 0.0F, 1};
        },
        [&](std::size_t tet, float share) { shares[tet] = share; });
    CHECK(shares == std::vector{4.0F / 7, 3.0F / 7, 0.0F});
}
