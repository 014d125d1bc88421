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
    /// Of the crack. If the law holds, they are the same in a specimen of any size.
    double transmissivity = 0, hydraulic_aperture = 0;
    /// Only for a fit at the end of a stage: its number, and the confinement under which the runs cracked.
    std::optional<std::int64_t> stage;
    std::optional<double> peak_confinement;

    /// B in m3, and how well it fits. Only at one displacement.
    double slope = 0;
    std::optional<double> slope_error, r_squared;
};

/// What the fits take as known.
struct SizeLaw {
    double matrix_permeability = 0, predict_radius = 0;
    /// Whether the permeabilities are steady ones, which cracks can only raise above the matrix's.
    bool is_bounded = false;

    /// The paper's fit: B by least squares. It completes a fit that has its points.
    void fit_slope(SizeFit& fit) const;
    /// The same by the mean of ln B, for seeds that scatter by a factor. Every point must exceed the
    /// matrix's.
    void fit_logarithm(SizeFit& fit) const;
};

/// Whether the exponent is further from -1 than both 0.7 and two standard errors.
[[nodiscard]] bool breaks_size_law(const SizeFit& fit);

}  // namespace mldpm
