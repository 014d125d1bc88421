// Straight lines by least squares.
#pragma once

#include <optional>
#include <span>

namespace mldpm {

struct Line {
    double intercept = 0;
    double slope = 0;
    std::optional<double> slope_error{};  ///< the standard error, which takes three points
};

/// The line y = intercept + slope x. There is none unless x takes two different values.
[[nodiscard]] std::optional<Line> fit_line(std::span<const double> x, std::span<const double> y);

/// The same with a weight on each point's squared residual, and without the slope's error.
[[nodiscard]] std::optional<Line> fit_weighted_line(std::span<const double> x, std::span<const double> y,
                                                    std::span<const double> weights);

/// A line whose intercept was given. One point fixes the slope, but says nothing of its error.
struct SlopeFit {
    double slope = 0;
    std::optional<double> standard_error;
    std::optional<double> margin;     ///< half the width of the slope's 95 % confidence interval
    std::optional<double> r_squared;  ///< about the mean of y, so it can be negative; none if y is constant
};

/// The slope of y = intercept + slope x, with the intercept held. Some x must differ from 0.
[[nodiscard]] SlopeFit fit_slope(std::span<const double> x, std::span<const double> y, double intercept);

}  // namespace mldpm
