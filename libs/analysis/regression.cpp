#include "analysis/regression.h"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>

namespace mldpm {
namespace {

double mean(std::span<const double> values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// Values that differ only by rounding count as equal, or a fit would divide by that rounding.
bool varies(std::span<const double> values) {
    constexpr double rounding = 1e-12;
    return std::any_of(values.begin(), values.end(), [&](double value) {
        return std::abs(value - values.front()) > rounding * std::abs(values.front());
    });
}

/// The sum of (a - a_origin)(b - b_origin).
double sum_of_products(std::span<const double> a, double a_origin, std::span<const double> b,
                       double b_origin) {
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        sum += (a[i] - a_origin) * (b[i] - b_origin);
    }
    return sum;
}

double sum_of_squares(std::span<const double> values, double origin) {
    return sum_of_products(values, origin, values, origin);
}

double residual_squares(std::span<const double> x, std::span<const double> y, double intercept,
                        double slope) {
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
        const double residual = y[i] - intercept - slope * x[i];
        sum += residual * residual;
    }
    return sum;
}

}  // namespace

std::optional<Line> fit_line(std::span<const double> x, std::span<const double> y) {
    if (!varies(x)) {
        return std::nullopt;
    }
    const double mean_x = mean(x);
    const double mean_y = mean(y);
    const double slope = sum_of_products(x, mean_x, y, mean_y) / sum_of_squares(x, mean_x);
    Line line{.intercept = mean_y - slope * mean_x, .slope = slope};
    if (x.size() > 2) {
        line.slope_error = std::sqrt(residual_squares(x, y, line.intercept, slope) /
                                     static_cast<double>(x.size() - 2) / sum_of_squares(x, mean_x));
    }
    return line;
}

std::optional<Line> fit_weighted_line(std::span<const double> x, std::span<const double> y,
                                      std::span<const double> weights) {
    if (!varies(x)) {
        return std::nullopt;
    }
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    const double mean_x = sum_of_products(weights, 0, x, 0) / total,
                 mean_y = sum_of_products(weights, 0, y, 0) / total;
    std::vector<double> levers(x.size());
    std::ranges::transform(x, weights, levers.begin(),
                           [&](double value, double weight) { return weight * (value - mean_x); });
    const double slope = sum_of_products(levers, 0, y, mean_y) / sum_of_products(levers, 0, x, mean_x);
    return Line{.intercept = mean_y - slope * mean_x, .slope = slope};
}

SlopeFit fit_slope(std::span<const double> x, std::span<const double> y, double intercept) {
    const double x_squares = sum_of_squares(x, 0);
    SlopeFit fit;
    fit.slope = sum_of_products(x, 0, y, intercept) / x_squares;
    if (x.size() < 2) {
        return fit;
    }

    const double residuals = residual_squares(x, y, intercept, fit.slope);
    const auto degrees_of_freedom = static_cast<double>(x.size() - 1);
    const double standard_error = std::sqrt(residuals / degrees_of_freedom / x_squares);
    fit.standard_error = standard_error;
    fit.margin = standard_error * quantile(boost::math::students_t(degrees_of_freedom), 0.975);
    if (varies(y)) {
        fit.r_squared = 1 - residuals / sum_of_squares(y, mean(y));
    }
    return fit;
}

}  // namespace mldpm
