#include <algorithm>
#include <random>

#include "unit/catch.h"
#include "unit/flow/column.h"

using namespace mldpm;

namespace {

/// One tetrahedron that drains through one face: its pressure is 1 - exp(-t / tau).
struct Tank {
    Mesh mesh = regular_tet(0.5);
    /// Volume 8/3, face area 2 sqrt(3), inradius 1 / sqrt(3).
    static constexpr double volume = 8.0 / 3, conductance = 6 * 1e-12 / water.viscosity;

    [[nodiscard]] PoreFluid fluid(FlowScheme scheme, const Fluid& liquid = water,
                                  Side side = Side::inlet) const {
        const std::vector sides{side, Side::sealed, Side::sealed, Side::sealed};
        return {mesh, build_dual(mesh), sides, porous(mesh, {0.6, 1e9, 1e-12}), {liquid, scheme}};
    }
};

/// Opens the facets of a slanted band and some scattered ones, by widths that span four orders of magnitude.
void crack(const Mesh& mesh, std::span<float> opening) {
    Random random(1);
    for (std::size_t facet = 0; facet < opening.size(); ++facet) {
        const Vec3 place = mesh.nodes[mesh.tets[facet / facets_per_tet][0]] / bounds(mesh).high.x;
        const double chance = std::abs(place.x - 0.4 - 0.2 * place.z) < 0.1 ? 0.9 : 0.05;
        opening[facet] =
            random.uniform() < chance ? static_cast<float>(std::pow(10, random.uniform(-9, -5))) : 0;
    }
}

}  // namespace

TEST_CASE("backward Euler is of order 1 in time, and Crank-Nicolson of order 2") {
    const auto [scheme, order] = GENERATE(
        table<FlowScheme, double>({{FlowScheme::backward_euler, 1}, {FlowScheme::crank_nicolson, 2}}));
    const auto error = [scheme = scheme](int steps) {
        const Tank tank;
        PoreFluid fluid = tank.fluid(scheme);
        fluid.begin({{1, 0}});
        for (int step = 0; step < steps; ++step) {
            fluid.advance(Tank::volume / 1e9 / Tank::conductance / steps);
        }
        CHECK(fluid.mass_error() < 1e-12);
        return std::abs(fluid.storage().mean_pressure() - (1 - std::exp(-1)));
    };
    CHECK(std::log2(error(32) / error(64)) == Approx(order).margin(0.02));
}

TEST_CASE("the schemes keep their orders on a lattice") {
    const auto [scheme, order] = GENERATE(
        table<FlowScheme, double>({{FlowScheme::backward_euler, 1}, {FlowScheme::crank_nicolson, 2}}));
    const auto pressure = [scheme = scheme](int steps) {
        const Mesh mesh = shaken_cube(3, 1);
        PoreFluid fluid = pore_fluid(mesh, {0.6, 1e9, 1e-12}, {water, scheme});
        fluid.begin({{1, 0}});
        for (int step = 0; step < steps; ++step) {
            fluid.advance(1.0 / steps);
        }
        return fluid.storage().mean_pressure();
    };
    const double middle = pressure(128);
    CHECK(std::log2((middle - pressure(64)) / (pressure(256) - middle)) == Approx(order).margin(0.02));
}

TEST_CASE("sealed water answers the solid's strain and the cracks' volume") {
    const Tank tank;
    PoreFluid fluid = tank.fluid(FlowScheme::backward_euler, {1e-3, 2e9, 1000}, Side::sealed);
    fluid.begin({{0, 0}});
    const double area = 12 * tet_facets(tank.mesh, 0)[0].area;
    fluid.storage().take_changes(
        [&](std::size_t) { return VolumeChange{.solid = -1e-3 * area, .cracks = 2e-4 * area}; },
        [](std::size_t) { return 0.0; });
    if (GENERATE(true, false)) {
        fluid.advance(1);
    } else {
        fluid.storage().respond_undrained();
    }
    // b V_s + V p / M + (1 + p / K_w) V_c stays 0.
    const double expected = (0.6 * 1e-3 - 2e-4) * area / (Tank::volume / 1e9 + 2e-4 * area / 2e9);
    CHECK(fluid.storage().mean_pressure() == Approx(expected).epsilon(1e-6));
}

TEST_CASE("multigrid ends on a mesh whose tetrahedra are in no order") {
    Mesh mesh = scaled(shaken_cube(14, 1), 30e-6);
    const auto discharge = [&](FlowSolver solver) {
        return pore_fluid(mesh, {0.6, 6e10, 1e-20}, {water, FlowScheme::steady, solver})
            .flow_through_intact({1, 0});
    };
    const double in_order = discharge(FlowSolver::direct);
    std::shuffle(mesh.tets.begin(), mesh.tets.end(), std::mt19937(1));
    CHECK(std::abs(discharge(FlowSolver::multigrid) / in_order - 1) < 1e-6);
}

TEST_CASE("the steady conductance is that of the settled flow, whatever the water is doing") {
    const double permeability = GENERATE(1e-20, 0.0);
    const Mesh mesh = scaled(shaken_cube(12, 1), 30e-6);
    const auto cracked = [&](FlowSolver solver, const PortValues& ports) {
        PoreFluid fluid =
            pore_fluid(mesh, {0.6, 6e10, permeability}, {water, FlowScheme::backward_euler, solver});
        fluid.take_openings([&](std::span<float> opening) { crack(mesh, opening); });
        fluid.begin(ports);
        return fluid;
    };
    PoreFluid settled = cracked(FlowSolver::direct, {{1, 0}});
    settled.settle();
    PoreFluid filling = cracked(FlowSolver::multigrid, GENERATE(PortValues{{2e6, 5e6}}, PortValues{}));
    filling.advance(1e-9);
    CHECK(filling.steady_conductance() / water.viscosity / settled.balance().outflow ==
          Approx(1).epsilon(1e-5));
}

TEST_CASE("multigrid finds CHOLMOD's discharge, intact and cracked") {
    const double permeability = GENERATE(1e-20, 0.0);
    const FlowScheme scheme = GENERATE(FlowScheme::steady, FlowScheme::backward_euler);
    // Large enough for several pieces and levels.
    const Mesh mesh = scaled(shaken_cube(12, 1), 30e-6);
    const auto discharges = [&](FlowSolver solver) {
        PoreFluid fluid = pore_fluid(mesh, {0.6, 6e10, permeability}, {water, scheme, solver});
        const double intact = fluid.flow_through_intact({1.5e6, 0.5e6});
        fluid.take_openings([&](std::span<float> opening) { crack(mesh, opening); });
        fluid.begin({{1.5e6, 0.5e6}});
        fluid.advance(10);
        CHECK(fluid.solver_iterations() < 100);
        return std::array{intact, fluid.balance().inflow, fluid.balance().outflow};
    };
    const auto direct = discharges(FlowSolver::direct);
    const auto multigrid = discharges(FlowSolver::multigrid);
    CHECK(direct[2] > 1e3 * 1e6 * direct[0]);
    CHECK((direct[0] > 0) == (permeability > 0));
    for (std::size_t k = 0; k < 3; ++k) {
        CAPTURE(permeability, scheme, k, multigrid[k] / direct[k] - 1);
        CHECK(std::abs(multigrid[k] - direct[k]) <= 1e-6 * direct[k]);
    }
}
