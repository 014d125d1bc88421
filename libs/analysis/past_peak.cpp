#include "analysis/past_peak.h"

#include <algorithm>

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
    return std::max(
        run.curves["displacement"][last_row_of_slip(run.curves, peak.failure_row)] - peak.slip_origin, 0.0);
}

std::optional<Sample> sample_past_peak(const StudyRun& run, double slip) {
    if (slip > (1 + displacement_rounding) * slip_reached(run)) {
        return std::nullopt;
    }
    const std::optional<Sample> sample = sample_at(run.curves, find_peak(run.curves).slip_origin + slip);
    return sample && sample->permeability ? sample : std::nullopt;
}

std::optional<SizeFit> fit_past_peak(std::span<const StudyRun> runs, double slip, const SizeLaw& law) {
    SizeFit fit;
    fit.effective_confinement = applied_confinement(runs.front());
    fit.slip = slip;
    for (const StudyRun& run : runs) {
        const std::optional<Sample> sample = sample_past_peak(run, slip);
        if (const double permeability = sample ? sample->permeability.value_or(0) : 0;
            permeability > law.matrix_permeability) {
            fit.radius.push_back(run.summary.diameter.value_or(0) / 2);
            fit.permeability.push_back(permeability);
        }
    }
    if (fit.radius.empty()) {
        return std::nullopt;
    }
    law.fit_logarithm(fit);
    return fit;
}

}  // namespace mldpm
