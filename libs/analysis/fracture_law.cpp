#include "analysis/fracture_law.h"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "analysis/regression.h"

namespace mldpm {
namespace {

/// A crack that hardly closes gets a closure stress of this many times the highest stress, which keeps it
/// finite.
constexpr double stiffest = 1000;
/// Slips that differ by less than this share of the largest count as one.
constexpr double slip_resolution = 0.15;

double residual(const LawPoint& point, const ApertureForm& form) {
    return std::log(point.hydraulic_aperture / form.at(point.slip, point.effective_stress));
}

/// The place and the value of a function's least value in a range, whose ends count too.
std::pair<double, double> least_of(const auto& function, double low, double high) {
    std::pair<double, double> best =
        boost::math::tools::brent_find_minima(function, low, high, std::numeric_limits<double>::digits / 2);
    for (const double end : {low, high}) {
        best = std::min(best, {end, function(end)},
                        [](const auto& a, const auto& b) { return a.second < b.second; });
    }
    return best;
}

/// Least squares in the logarithm, with no constant below 0. The scale follows from the two shares that give
/// the form its shape: the initial aperture's at the largest slip, and what the highest stress closes.
std::optional<ApertureForm> fit_form(std::span<const LawPoint> points, bool resolves_slip) {
    if (points.empty()) {
        return std::nullopt;
    }
    const auto [softest, hardest] = std::ranges::minmax(points, {}, &LawPoint::effective_stress);
    if (same_value(softest.effective_stress, hardest.effective_stress)) {
        return std::nullopt;
    }
    const double furthest = std::ranges::max(points, {}, &LawPoint::slip).slip;
    const auto scaled = [&, highest = hardest.effective_stress](double initial_share, double closed_share) {
        ApertureForm form{initial_share, (1 - initial_share) / furthest,
                          closed_share / (1 - closed_share) / highest};
        double sum = 0;
        for (const LawPoint& point : points) {
            sum += residual(point, form);
        }
        const double scale = std::exp(sum / static_cast<double>(points.size()));
        return ApertureForm{scale * form.initial_aperture, scale * form.aperture_per_slip, form.per_stress};
    };
    const auto best_closure = [&](double initial_share) {
        const auto squares = [&](double closed_share) {
            const ApertureForm form = scaled(initial_share, closed_share);
            return std::transform_reduce(
                points.begin(), points.end(), 0.0, std::plus(),
                [&](const LawPoint& point) { return std::pow(residual(point, form), 2); });
        };
        return least_of(squares, 1 / (1 + stiffest), stiffest / (1 + stiffest));
    };
    const double initial_share =
        resolves_slip ? least_of([&](double share) { return best_closure(share).second; }, 0, 1).first : 0;
    return scaled(initial_share, best_closure(initial_share).first);
}

/// Linear between the points, and level beyond them. `x` must rise.
double interpolate(std::span<const double> x, std::span<const double> y, double at) {
    const std::size_t after = std::ranges::upper_bound(x, at) - x.begin();
    return after == 0 ? y.front()
           : after == x.size()
               ? y.back()
               : std::lerp(y[after - 1], y[after], (at - x[after - 1]) / (x[after] - x[after - 1]));
}

}  // namespace

std::optional<FractureLaw> FractureLaw::fit(std::vector<LawPoint> points) {
    std::vector<LawPoint> fitted;
    std::ranges::copy_if(points, std::back_inserter(fitted), &LawPoint::first_loading);
    if (fitted.empty()) {
        return std::nullopt;
    }
    std::ranges::stable_sort(
        fitted, {}, [](const LawPoint& point) { return std::pair(point.effective_stress, point.slip); });
    FractureLaw law;
    const auto [least, most] = std::ranges::minmax(fitted, {}, &LawPoint::slip);
    law.slip_range_ = {least.slip, most.slip};
    const std::optional<ApertureForm> form = fit_form(fitted, law.resolves_slip());
    if (!form) {
        return std::nullopt;
    }
    law.form_ = *form;
    law.points_ = std::move(points);
    law.compare_with_points(fitted);

    // The points of one mesh err together, so a whole specimen is left out at a time.
    std::set<std::int64_t> specimens;
    std::ranges::transform(fitted, std::inserter(specimens, specimens.end()), &LawPoint::specimen);
    law.specimens_ = std::ssize(specimens);
    for (const std::int64_t specimen : specimens) {
        std::vector<LawPoint> others = fitted;
        std::erase_if(others, [&](const LawPoint& point) { return point.specimen == specimen; });
        const std::optional<ApertureForm> without = fit_form(others, law.resolves_slip());
        if (!without) {
            law.without_each_.clear();
            break;
        }
        law.without_each_.push_back(*without);
    }
    return law;
}

void FractureLaw::compare_with_points(std::span<const LawPoint> fitted) {
    struct Group {
        double count = 0, mean = 0;
    };
    std::vector<Group> groups;
    double squares = 0, squares_of_means = 0;
    for (auto first = fitted.begin(); first != fitted.end();) {
        const auto end = std::find_if(first, fitted.end(), [&](const LawPoint& point) {
            return !same_value(point.effective_stress, first->effective_stress) ||
                   point.slip > first->slip + slip_resolution * slip_range_[1];
        });
        if (levels_.empty() || !same_value(levels_.back().stress, first->effective_stress)) {
            levels_.push_back({first->effective_stress});
        }
        Group& group = groups.emplace_back(Group{static_cast<double>(end - first)});
        double slip = 0;
        for (; first != end; ++first) {
            slip += first->slip / group.count;
            group.mean += residual(*first, form_) / group.count;
            squares += std::pow(residual(*first, form_), 2);
        }
        squares_of_means += group.count * group.mean * group.mean;
        levels_.back().slips.push_back(slip);
        levels_.back().residuals.push_back(group.mean);
    }
    misfit_ = std::sqrt(squares / static_cast<double>(fitted.size()));
    const auto repeats = static_cast<double>(fitted.size() - groups.size());
    const double scatter = repeats > 0 ? std::sqrt(std::max(squares - squares_of_means, 0.0) / repeats) : 0;
    form_fits_ = std::ranges::all_of(groups, [&](const Group& group) {
        return std::abs(group.mean) <= std::log(1.5) / 3 + 2 * scatter / std::sqrt(group.count);
    });
}

template <typename Quantity>
std::optional<double> FractureLaw::margin_of(const Quantity& quantity) const {
    std::vector<double> values(without_each_.size());
    std::ranges::transform(without_each_, values.begin(), quantity);
    // The jackknife's error is that of these values' mean, times one less than their number.
    const std::optional<double> margin =
        values.empty() ? std::nullopt : fit_slope(std::vector(values.size(), 1.0), values, 0).margin;
    return margin ? std::optional(*margin * static_cast<double>(values.size() - 1)) : std::nullopt;
}

Uncertain FractureLaw::estimate_of(double ApertureForm::*constant) const {
    const double value = form_.*constant;
    const std::optional<double> margin = margin_of(constant);
    return margin ? Uncertain{value, std::max(value - *margin, 0.0), value + *margin} : Uncertain{value};
}

Uncertain FractureLaw::closure_stress() const {
    const auto inverse = [](const std::optional<double>& limit) {
        return limit > 0 ? std::optional(1 / *limit) : std::nullopt;
    };
    const Uncertain per_stress = estimate_of(&ApertureForm::per_stress);
    return {1 / per_stress.value, inverse(per_stress.high), inverse(per_stress.low)};
}

Uncertain FractureLaw::aperture(double slip, double stress) const {
    double value = form_.at(slip, stress);
    if (!form_fits_) {
        std::vector<double> at_levels(levels_.size());
        std::ranges::transform(levels_, at_levels.begin(), [&](const Level& level) {
            return interpolate(level.slips, level.residuals, slip);
        });
        value *= std::exp(interpolate(stresses(), at_levels, stress));
    }
    const std::optional<double> margin =
        margin_of([&](const ApertureForm& form) { return std::log(form.at(slip, stress)); });
    return margin ? Uncertain{value, value * std::exp(-*margin), value * std::exp(*margin)}
                  : Uncertain{value};
}

std::vector<double> FractureLaw::stresses() const {
    std::vector<double> all(levels_.size());
    std::ranges::transform(levels_, all.begin(), &Level::stress);
    return all;
}

std::optional<double> FractureLaw::hysteresis() const {
    double sum = 0, count = 0;
    for (const LawPoint& point : points_) {
        if (point.first_loading == 0) {
            sum += std::log(point.hydraulic_aperture / aperture(point.slip, point.effective_stress).value);
            ++count;
        }
    }
    return count > 0 ? std::optional(std::exp(sum / count)) : std::nullopt;
}

std::vector<LawPoint> law_points(std::span<const StudyRun> runs) {
    std::vector<LawPoint> points;
    std::vector<const StudyRun*> specimens;
    for (const StudyRun& run : runs) {
        const PostSummary& summary = run.summary;
        if (!summary.peak_passed || !run.curves.has("time")) {
            continue;
        }
        const auto own =
            std::ranges::find_if(specimens, [&](const StudyRun* other) { return share_mesh(run, *other); });
        const std::int64_t specimen = own - specimens.begin() + 1;
        if (own == specimens.end()) {
            specimens.push_back(&run);
        }
        const std::vector<double>&time = run.curves["time"],
              &confinement = run.curves["effective_confinement"];
        const Peak peak = find_peak(run.curves);
        std::map<std::size_t, Sample> by_row;
        const auto add = [&](const Sample& sample) {
            const double when =
                sample.time ? *sample.time
                            : sample_at(run.curves, sample.displacement).value_or(Sample{}).time.value_or(0);
            by_row.emplace(std::lower_bound(time.begin(), time.end() - 1, when) - time.begin(), sample);
        };
        std::ranges::for_each(summary.samples, add);
        std::ranges::for_each(summary.stages, add);
        for (const auto& [row, sample] : by_row) {
            const double slip = sample.displacement - summary.slip_origin.value_or(peak.slip_origin);
            const double aperture =
                sample.hydraulic_aperture.value_or(hydraulic_aperture_of(crack_transmissivity(
                    sample.permeability.value_or(0), run.result.summary.intact_permeability.value_or(0),
                    run.result.summary)));
            if (row > peak.failure_row && slip > 0 && aperture > 0) {
                const double highest = std::ranges::max(
                    std::span(confinement).subspan(peak.failure_row, row + 1 - peak.failure_row));
                points.push_back({run.number, specimen, slip, confinement[row], aperture,
                                  same_value(confinement[row], highest) ? 1 : 0});
            }
        }
    }
    return points;
}

}  // namespace mldpm
