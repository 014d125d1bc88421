#include "analysis/past_peak.h"

#include <algorithm>
#include <cmath>

#include "analysis/regression.h"

namespace mldpm {
namespace {

bool has_band(const StudyRun& run) {
    return run.summary.peak_passed && run.summary.diameter && run.curves.has("permeability");
}

}  // namespace

double slip_reached(const StudyRun& run) {
    if (!has_band(run)) {
        return 0;
    }
    const Peak peak = find_peak(run.curves);
    return std::max(run.curves["displacement"][last_row_of_slip(run.curves, peak.row)] - peak.slip_origin,
                    0.0);
}

std::optional<Sample> sample_past_peak(const StudyRun& run, double slip) {
    if (slip > (1 + displacement_rounding) * slip_reached(run)) {
        return std::nullopt;
    }
    const std::optional<Sample> sample = sample_at(run.curves, find_peak(run.curves).slip_origin + slip);
    return sample && sample->permeability ? sample : std::nullopt;
}

std::optional<SizeFit> fit_past_peak(std::span<const StudyRun> runs, double slip, double predict_radius) {
    const double matrix = runs.front().resolved.pores.permeability;
    SizeFit fit;
    fit.effective_confinement = runs.front().summary.confinement_at_peak();
    fit.slip = slip;
    std::vector<double> logarithms;
    for (const StudyRun& run : runs) {
        const std::optional<Sample> sample = sample_past_peak(run, slip);
        if (const double permeability = sample ? sample->permeability.value_or(0) : 0;
            permeability > matrix) {
            fit.radius.push_back(run.summary.diameter.value_or(0) / 2);
            fit.permeability.push_back(permeability);
            logarithms.push_back(std::log((permeability - matrix) * fit.radius.back()));
        }
    }
    if (logarithms.empty()) {
        return std::nullopt;
    }
    // The mean is the slope against a constant 1.
    const SlopeFit mean = fit_slope(std::vector(logarithms.size(), 1.0), logarithms, 0);
    const auto at_core = [&](double logarithm) { return matrix + std::exp(logarithm) / predict_radius; };
    fit.runs = std::ssize(logarithms);
    fit.predict_radius = predict_radius;
    fit.predicted = at_core(mean.slope);
    if (mean.margin) {
        fit.predicted_low = at_core(mean.slope - *mean.margin);
        fit.predicted_high = at_core(mean.slope + *mean.margin);
    }
    add_size_exponent(fit, matrix);
    return fit;
}

}  // namespace mldpm
