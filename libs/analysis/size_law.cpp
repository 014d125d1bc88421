#include "analysis/size_law.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "analysis/curves.h"
#include "analysis/regression.h"

namespace mldpm {
namespace {

/// Fits the exponent to the runs whose permeability exceeds the matrix's.
void add_size_exponent(SizeFit& fit, double matrix_permeability) {
    std::vector<double> log_radius, log_permeability;
    for (std::size_t run = 0; run < fit.radius.size(); ++run) {
        if (fit.permeability[run] > matrix_permeability) {
            log_radius.push_back(std::log(fit.radius[run]));
            log_permeability.push_back(std::log(fit.permeability[run] - matrix_permeability));
        }
    }
    if (const std::optional<Line> line = fit_line(log_radius, log_permeability)) {
        fit.size_exponent = line->slope;
        fit.size_exponent_error = line->slope_error;
    }
}

/// Fills in what follows from B and from the ends of its interval.
void predict(SizeFit& fit, const SizeLaw& law, double slope,
             std::optional<std::pair<double, double>> interval) {
    const auto at_core = [&](double b) { return law.matrix_permeability + b / law.predict_radius; };
    fit.runs = std::ssize(fit.radius);
    fit.predict_radius = law.predict_radius;
    fit.predicted = at_core(slope);
    if (interval) {
        fit.predicted_low = at_core(law.is_bounded ? std::max(interval->first, 0.0) : interval->first);
        fit.predicted_high = at_core(interval->second);
    }
    // A crack along a diameter adds 2 R T / (pi R^2) to the permeability.
    fit.transmissivity = std::numbers::pi / 2 * std::max(slope, 0.0);
    fit.hydraulic_aperture = hydraulic_aperture_of(fit.transmissivity);
    add_size_exponent(fit, law.matrix_permeability);
}

}  // namespace

void SizeLaw::fit_slope(SizeFit& fit) const {
    std::vector<double> inverse_radius = fit.radius;
    for (double& value : inverse_radius) {
        value = 1 / value;
    }
    const SlopeFit line = mldpm::fit_slope(inverse_radius, fit.permeability, matrix_permeability);
    fit.slope = line.slope;
    fit.slope_error = line.standard_error;
    fit.r_squared = line.r_squared;
    predict(fit, *this, line.slope,
            line.margin ? std::optional(std::pair(line.slope - *line.margin, line.slope + *line.margin))
                        : std::nullopt);
}

void SizeLaw::fit_logarithm(SizeFit& fit) const {
    std::vector<double> logarithms(fit.radius.size());
    for (std::size_t run = 0; run < logarithms.size(); ++run) {
        logarithms[run] = std::log((fit.permeability[run] - matrix_permeability) * fit.radius[run]);
    }
    // The mean is the slope against a constant 1.
    const SlopeFit mean = mldpm::fit_slope(std::vector(logarithms.size(), 1.0), logarithms, 0);
    predict(fit, *this, std::exp(mean.slope),
            mean.margin ? std::optional(std::pair(std::exp(mean.slope - *mean.margin),
                                                  std::exp(mean.slope + *mean.margin)))
                        : std::nullopt);
}

bool breaks_size_law(const SizeFit& fit) {
    constexpr double tolerance = 0.7;
    return fit.size_exponent &&
           std::abs(*fit.size_exponent + 1) > std::max(tolerance, 2 * fit.size_exponent_error.value_or(0));
}

}  // namespace mldpm
