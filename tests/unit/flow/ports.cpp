#include "unit/catch.h"
#include "unit/flow/column.h"

using namespace mldpm;

TEST_CASE("between two closed ports a pulse decays at Brace's rate, and a pump's water arrives") {
    // The rock stores next to nothing, so it is a plain resistance between the two volumes.
    const Mesh mesh = shaken_cube(3, 1);
    const Pores pores{0.6, 1e20, 1e-12};
    const Fluid liquid{.viscosity = 1e-3, .bulk_modulus = 1e9};
    const double conductance = pore_fluid(mesh, pores, {liquid}).flow_through_intact({1, 0});
    const ByPort<double> volumes{2, 6};
    PoreFluid fluid = pore_fluid(mesh, pores, {.fluid = liquid, .port_volumes = volumes});
    const auto pressure_in = [&](Side side) -> double& {
        return fluid.storage().pressure[fluid.ports()[side].place.value()];
    };
    pressure_in(Side::inlet) = 100;
    fluid.begin({});

    const double rate =
        conductance * liquid.bulk_modulus * (1 / volumes[Side::inlet] + 1 / volumes[Side::outlet]);
    constexpr int steps = 200;
    for (int step = 0; step < steps; ++step) {
        fluid.advance(1 / rate / steps);
    }
    // Backward Euler divides the difference by 1 + rate * step in each step.
    CHECK(pressure_in(Side::inlet) - pressure_in(Side::outlet) ==
          Approx(100 * std::pow(1 + 1.0 / steps, -steps)).epsilon(1e-5));
    CHECK(2 * pressure_in(Side::inlet) + 6 * pressure_in(Side::outlet) == Approx(200).epsilon(1e-5));

    fluid.set_ports({.pump_rate = {0, 1e-6}});
    fluid.advance(1);
    CHECK(fluid.balance().outflow == -1e-6);
    CHECK(2 * pressure_in(Side::inlet) + 6 * pressure_in(Side::outlet) ==
          Approx(200 + 1e-6 * 1e9).epsilon(1e-5));
    CHECK(fluid.mass_error() < 1e-5);
}
