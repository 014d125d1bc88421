#include "analysis/envelope.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "analysis/regression.h"

namespace mldpm {
namespace {

double degrees(double radians) {
    return radians * 180 / std::numbers::pi;
}

/// The least-squares line of strength against confinement. There is none if the confinements differ only by
/// rounding.
template <typename Item>
std::optional<Line> line_through(std::span<const Item> items, const auto& confinement_of,
                                 const auto& strength_of) {
    std::vector<double> confinement, strength;
    std::ranges::transform(items, std::back_inserter(confinement), confinement_of);
    std::ranges::transform(items, std::back_inserter(strength), strength_of);
    return items.empty() || same_value(std::ranges::min(confinement), std::ranges::max(confinement))
               ? std::nullopt
               : fit_line(confinement, strength);
}

}  // namespace

PrincipalStresses stresses_at_peak(const StudyRun& run) {
    return {run.summary.peak_minor_stress.value(), run.summary.peak_major_stress.value()};
}

std::optional<MohrCoulomb> fit_shear_line(std::span<const StudyRun> runs) {
    const std::optional<Line> line = line_through(
        runs, [](const StudyRun& run) { return run.summary.confinement_at_peak(); },
        [](const StudyRun& run) { return run.summary.peak_stress; });
    if (!line) {
        return std::nullopt;
    }
    return MohrCoulomb{degrees(std::atan(line->slope)), line->intercept};
}

std::optional<MohrCoulomb> fit_mohr_coulomb(std::span<const PrincipalStresses> peaks) {
    const std::optional<Line> line =
        line_through(peaks, &PrincipalStresses::minor, &PrincipalStresses::major);
    if (!line) {
        return std::nullopt;
    }
    // Peaks that are all within one peak's band are one point, and their scatter would pass for a slope.
    const auto [lowest, highest] = std::ranges::minmax(peaks, {}, &PrincipalStresses::minor);
    if ((line->slope - 1) * (highest.minor - lowest.minor) <= peak_band * (lowest.major - lowest.minor)) {
        return std::nullopt;
    }
    // s1 = k s3 + 2 c sqrt(k), where k = (1 + sin phi) / (1 - sin phi).
    const double k = line->slope;
    return MohrCoulomb{degrees(std::asin((k - 1) / (k + 1))), line->intercept / (2 * std::sqrt(k))};
}

std::optional<HoekBrown> fit_hoek_brown(std::span<const PrincipalStresses> peaks) {
    // Unweighted squares of squares would leave the unconfined strength to the highest peaks.
    std::vector<double> minor, squares, weights;
    for (const PrincipalStresses& peak : peaks) {
        minor.push_back(peak.minor);
        squares.push_back(std::pow(peak.major - peak.minor, 2));
        weights.push_back(std::pow(squares.back(), -2));
    }
    const std::optional<Line> line = fit_weighted_line(minor, squares, weights);
    if (!line || !(line->intercept > 0)) {
        return std::nullopt;
    }
    const double strength = std::sqrt(line->intercept);
    return HoekBrown{strength, line->slope / strength};
}

}  // namespace mldpm
