#include "unit/catch.h"
#include "unit/flow/column.h"

using namespace mldpm;

namespace {

/// A Boerdijk-Coxeter helix: regular tetrahedra of unit edge, each sharing one face with the next.
Mesh helix(int tets) {
    Mesh mesh;
    const double radius = 0.3 * std::sqrt(3), turn = std::acos(-2.0 / 3);
    for (int k = 0; k < tets + 3; ++k) {
        mesh.nodes.push_back({radius * std::cos(k * turn), radius * std::sin(k * turn), k / std::sqrt(10)});
        mesh.radius.push_back(0.2);
        if (k >= 3) {
            mesh.tets.push_back({k - 3, k - 2, k - 1, k});
        }
    }
    return mesh;
}

}  // namespace

TEST_CASE("one element has the paper's crack permeability") {
    const Mesh mesh = shaken_cube(2, 4);
    const DualLattice dual = build_dual(mesh);
    Random random(1);
    std::vector<float> opening(mesh.tets.size() * facets_per_tet);
    std::ranges::generate(opening, [&] { return static_cast<float>(random.uniform(0, 1e-2)); });
    Field pressure(mesh.tets.size());
    std::ranges::generate(pressure, [&] { return random.uniform(0, 1e8); });
    Conduits conduits(mesh, dual, std::vector(dual.boundary_tets.size(), Side::inlet));
    conduits.set_rock(porous(mesh, {.permeability = 1e-8}));
    conduits.set_cracks(opening);
    conduits.update(Fluid{1e-3, 2e9, 1000}, pressure, {});

    const auto cubes = [&](Index tet, int face) {
        const TetPoints points = tet_points(mesh, tet);
        double sum = 0;
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            if (facet_face[k] == face) {
                sum += norm(points.edge[k / 2] - points.face[face]) *
                       std::pow(opening[tet * facets_per_tet + k], 3);
            }
        }
        return sum;
    };
    for (std::size_t e = 0; e < dual.elements.size(); ++e) {
        const auto [first, second] = dual.elements[e];
        const double g1 = dual.fraction[e], g2 = 1 - g1;
        const double cracks = 1 / (12 * norm(face_vector(mesh, first, dual.faces[e][0]))) /
                              (g1 / cubes(first, dual.faces[e][0]) + g2 / cubes(second, dual.faces[e][1]));
        const double density = 1 + (pressure[first] + pressure[second]) / 2 / 2e9;
        const double expected = density * (1e-8 + cracks) / 1e-3 * dual.area[e] / dual.length[e];
        CHECK(conduits.network().conductances[first][dual.faces[e][0]] / expected ==
              Approx(1).epsilon(1e-12));
        CHECK(conduits.network().conductances[second][dual.faces[e][1]] / expected ==
              Approx(1).epsilon(1e-12));
    }
    for (const Mouth& port : conduits.ports()[Side::inlet].mouths) {
        const double expected = (1 + pressure[port.tet] / 2 / 2e9) *
                                (1e-8 * port.area + cubes(port.tet, port.face) / 12) / (1e-3 * port.length);
        CHECK(port.conductance / expected == Approx(1).epsilon(1e-12));
    }
}

TEST_CASE("with conserved volume a slit is as wide as the gap across its facet") {
    // In a regular tetrahedron with equal spheres every facet is normal to its edge. Unequal ones slant them.
    Mesh mesh = regular_tet(0.5);
    mesh.radius = GENERATE(std::vector{0.5, 0.5, 0.5, 0.5}, std::vector{0.2, 0.5, 0.9, 1.2});
    Conduits conduits(mesh, build_dual(mesh), std::vector(4, Side::inlet));
    conduits.set_rock(porous(mesh, {}), {.slant = true});
    conduits.set_cracks(std::vector(facets_per_tet, 0.25F));

    const TetPoints points = tet_points(mesh, 0);
    for (const Mouth& port : conduits.ports()[Side::inlet].mouths) {
        double cubes = 0;
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            // Heron's formula gives the facet's true area.
            const double a = norm(points.edge[k / 2] - points.face[facet_face[k]]);
            const double b = norm(points.centre - points.edge[k / 2]);
            const double c = norm(points.centre - points.face[facet_face[k]]);
            const double area = std::sqrt((a + b + c) * (b + c - a) * (a + c - b) * (a + b - c)) / 4;
            cubes +=
                facet_face[k] == port.face ? a * std::pow(0.25 * tet_facets(mesh, 0)[k].area / area, 3) : 0;
        }
        CHECK(12 * port.area * port.cracks / cubes == Approx(1).epsilon(1e-9));
    }
}

TEST_CASE("a chain of cracked elements obeys the cubic law") {
    const int tets = 40;
    const float opening = GENERATE(1e-6F, 3e-3F);
    const Mesh mesh = helix(tets);
    const DualLattice dual = build_dual(mesh);
    std::vector<Side> sides;
    for (std::size_t k = 0; k < dual.boundary_tets.size(); ++k) {
        const bool first = dual.boundary_tets[k] == 0 && dual.boundary_faces[k] == 3;
        const bool last = dual.boundary_tets[k] == tets - 1 && dual.boundary_faces[k] == 0;
        sides.push_back(first ? Side::inlet : last ? Side::outlet : Side::sealed);
    }
    PoreFluid fluid(mesh, dual, sides, porous(mesh, {0.6, 6e10, 0}), {water, FlowScheme::steady});
    fluid.take_openings([&](std::span<float> taken) { std::ranges::fill(taken, opening); });
    fluid.begin({{3e5, 1e5}});
    fluid.advance(1);

    // Three slits, each as wide as a face's inradius, run through every tetrahedron for twice its inradius.
    const double slits = 3 / std::sqrt(12), path = tets * 2 / std::sqrt(24);
    const double discharge = slits * std::pow(opening, 3) / (12 * water.viscosity) * 2e5 / path;
    CHECK(fluid.balance().inflow / discharge == Approx(1).epsilon(1e-9));
    CHECK(fluid.balance().outflow / discharge == Approx(1).epsilon(1e-9));
    CHECK(fluid.steady_conductance() * 2e5 / water.viscosity / discharge == Approx(1).epsilon(1e-6));
}
