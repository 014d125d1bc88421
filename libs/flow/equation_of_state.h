// How the fluid's density and viscosity follow its pressure. It is a liquid of constant bulk modulus K_w.
#pragma once

#include <algorithm>
#include <cmath>

#include "case/case.h"

namespace mldpm {

class EquationOfState {
public:
    EquationOfState(const Fluid& fluid)
        : viscosity_(fluid.viscosity), compressibility_(1 / fluid.bulk_modulus) {}

    /// The density over that at zero pressure. Every amount of fluid counts as its volume at that density.
    [[nodiscard]] double density(double pressure) const { return 1 + pressure * compressibility(); }
    /// The slope of `density`, in 1/Pa.
    [[nodiscard]] double compressibility() const { return compressibility_; }
    /// The density over the viscosity. It stays positive even under a suction of one bulk modulus.
    [[nodiscard]] double mobility(double pressure) const {
        return std::max(density(pressure), 1e-3) / viscosity_;
    }

    /// Whether the densities at two pressures differ by more than a thousandth.
    [[nodiscard]] bool differs(double assumed, double found) const {
        return std::abs(found - assumed) * compressibility_ > 1e-3 * density(std::abs(found));
    }

private:
    double viscosity_, compressibility_;
};

}  // namespace mldpm
