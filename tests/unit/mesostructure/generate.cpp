#include "mesostructure/generate.h"

#include <algorithm>
#include <numeric>

#include "core/error.h"
#include "lattice/dual.h"
#include "lattice/hilbert.h"
#include "lattice/tessellation.h"
#include "mesostructure/size_limits.h"
#include "unit/catch.h"

using namespace mldpm;

namespace {

Case shale_case(const std::string& shape, double size) {
    Case resolved;
    resolved.specimen.shape = shape;
    resolved.specimen.diameter = resolved.specimen.height = size;
    resolved.specimen.size = {size, size, size};
    resolved.grains = {15e-6, 35e-6, 0.55, 2.5, 22.5e-6};
    return resolved;
}

}  // namespace

TEST_CASE("the cells, and the flow elements, add up to a generated mesh") {
    const Case resolved = shale_case(GENERATE("cylinder", "box"), 0.3e-3);
    const Mesh mesh = generate_mesh(*make_shape(resolved.specimen), resolved);
    const double volume = mesh_volume(mesh);
    CHECK(mesh.surface_radius == Approx(8.25e-6));

    const std::vector<double> cells = cell_volumes(mesh);
    CHECK(std::accumulate(cells.begin(), cells.end(), 0.0) == Approx(volume).epsilon(1e-9));

    const DualLattice dual = build_dual(mesh);
    const auto pyramids = [](const std::vector<double>& area, const std::vector<double>& length) {
        return std::inner_product(area.begin(), area.end(), length.begin(), 0.0) / 3;
    };
    CHECK(pyramids(dual.area, dual.length) + pyramids(dual.boundary_area, dual.boundary_length) ==
          Approx(volume).epsilon(1e-9));

    CHECK(expected_facets(*make_shape(resolved.specimen), resolved.grains) ==
          Approx(12 * mesh.tets.size()).epsilon(0.05));
}

TEST_CASE("a generated mesh follows the Hilbert curve") {
    const Case resolved = shale_case("cylinder", 0.2e-3);
    const Mesh mesh = generate_mesh(*make_shape(resolved.specimen), resolved);
    std::vector<Vec3> centroids;
    for (const auto& [a, b, c, d] : mesh.tets) {
        centroids.push_back((mesh.nodes[a] + mesh.nodes[b] + mesh.nodes[c] + mesh.nodes[d]) / 4);
    }
    for (const auto& order : {hilbert_order(mesh.nodes), hilbert_order(centroids)}) {
        CHECK(std::is_sorted(order.begin(), order.end()));
    }
}

TEST_CASE("the index type limits a specimen even where memory does not") {
    const auto check = [](double size, double memory) {
        const Case resolved = shale_case("cylinder", size);
        check_limits(*make_shape(resolved.specimen), resolved, static_cast<std::size_t>(memory));
    };
    CHECK_NOTHROW(check(1.6e-3, 2e9));
    CHECK_THROWS_AS(check(1.6e-3, 4e8), InputError);
    CHECK_NOTHROW(check(13e-3, 1e18));
    CHECK_THROWS_AS(check(15e-3, 1e18), InputError);
}
