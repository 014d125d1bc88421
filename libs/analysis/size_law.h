// What the fits of permeability against size share, and the test of the law K - K_matrix = B / R itself.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace mldpm {

/// The law at one confinement, and at either one displacement or one slip past the peak.
struct SizeFit {
    double effective_confinement = 0;
    double displacement = 0, slip = 0;  ///< whichever the runs share
    std::int64_t runs = 0;
    double predict_radius = 0, predicted = 0;             ///< the radius asked for, and K there
    std::optional<double> predicted_low, predicted_high;  ///< its 95 % confidence interval
    /// n in K - K_matrix ~ R^n, which takes two sizes, and its standard error, which takes three runs.
    std::optional<double> size_exponent, size_exponent_error;
    std::vector<double> radius, permeability;  ///< of each run in the fit

    /// B in m3, and how well it fits. Only at one displacement.
    double slope = 0;
    std::optional<double> slope_error, r_squared;
};

/// Fits the exponent to the runs whose permeability exceeds the matrix's.
void add_size_exponent(SizeFit& fit, double matrix_permeability);

/// Whether the exponent is further from -1 than both 0.7 and two standard errors.
[[nodiscard]] bool breaks_size_law(const SizeFit& fit);

}  // namespace mldpm
