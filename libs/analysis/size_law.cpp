#include "analysis/size_law.h"

#include <algorithm>
#include <cmath>

#include "analysis/regression.h"

namespace mldpm {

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

bool breaks_size_law(const SizeFit& fit) {
    constexpr double tolerance = 0.7;
    return fit.size_exponent &&
           std::abs(*fit.size_exponent + 1) > std::max(tolerance, 2 * fit.size_exponent_error.value_or(0));
}

}  // namespace mldpm
