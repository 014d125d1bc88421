#include "case/pulse_decay.h"

#include <numbers>

#include "case/elasticity.h"
#include "case/equation_of_state.h"

namespace mldpm {

double decay_rate_per_permeability(const Case& resolved, double section, double height, double pressure) {
    const EquationOfState fluid(resolved.fluid);
    const Pores& pores = resolved.pores;
    const double volume = section * height;
    const double swelling =
        pores.biot_coefficient * pores.biot_coefficient / elasticity_of(resolved.solid).bulk_modulus();
    const double storage = fluid.capacity(
        {.pores = pores.porosity * volume, .give = (fluid.give(pores) + swelling) * volume}, pressure);
    const auto storage_over = [&](const std::optional<double>& reservoir) {
        return reservoir ? storage / fluid.capacity({.open = *reservoir}, pressure) : 0;
    };
    const double a = storage_over(resolved.test.inlet_volume), b = storage_over(resolved.test.outlet_volume);
    // The first root of tan(theta) = (a + b) theta / (theta^2 - a b), in a form without poles.
    double low = 0, high = std::numbers::pi;
    for (int halving = 0; halving < 60; ++halving) {
        const double theta = (low + high) / 2;
        (theta < std::atan(a / theta) + std::atan(b / theta) ? low : high) = theta;
    }
    return high * high * fluid.mobility(pressure, pressure) * section / (height * storage);
}

}  // namespace mldpm
