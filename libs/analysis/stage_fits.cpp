#include "analysis/stage_fits.h"

#include <algorithm>
#include <map>

namespace mldpm {
namespace {

bool is_fitted_as_sample(const StudyRun& run, const StageEnd& end) {
    return !is_sampled_by_slip(run.resolved) &&
           std::ranges::any_of(run.summary.samples,
                               [&](const Sample& sample) { return sample.time == end.time; });
}

/// The points of one stage, and where their runs stood.
struct Gathered {
    SizeFit fit;
    double slips = 0;  ///< summed over the runs
    bool shares_displacement = true;
};

}  // namespace

void add_stage_fits(ScaleResult& result, std::span<const StudyRun> runs, const SizeLaw& law) {
    // Only runs with the same stages share a fit. The first of them stands for their programme.
    std::map<std::pair<std::ptrdiff_t, std::int64_t>, Gathered> by_stage;
    for (const StudyRun& run : runs) {
        const PostSummary& summary = run.summary;
        if (summary.stages.size() < 2 || !summary.peak_passed || !summary.diameter) {
            continue;
        }
        const auto programme =
            std::ranges::find_if(runs, [&](const StudyRun& other) { return share_stages(run, other); }) -
            runs.begin();
        const double failure_time = run.curves["time"][find_peak(run.curves).failure_row];
        for (const StageEnd& end : summary.stages) {
            if (end.time <= failure_time || end.permeability <= law.matrix_permeability ||
                is_fitted_as_sample(run, end)) {
                continue;
            }
            auto& [fit, slips, shares_displacement] = by_stage[{programme, end.stage}];
            shares_displacement = shares_displacement && !follows_peak(run.resolved) &&
                                  (fit.radius.empty() || same_value(fit.displacement, end.displacement));
            fit.stage = end.stage;
            fit.peak_confinement = applied_confinement(runs.front());
            fit.effective_confinement = end.effective_confinement;
            fit.displacement = end.displacement;
            fit.radius.push_back(*summary.diameter / 2);
            fit.permeability.push_back(end.permeability.value_or(0));
            slips += end.displacement - summary.slip_origin.value_or(summary.peak_displacement);
        }
    }
    for (auto& [stage, gathered] : by_stage) {
        SizeFit& fit = gathered.fit;
        if (gathered.shares_displacement) {
            law.fit_slope(fit);
            result.fits.push_back(fit);
        } else {
            fit.slip = gathered.slips / static_cast<double>(fit.radius.size());
            law.fit_logarithm(fit);
            result.fits_past_peak.push_back(fit);
        }
    }
}

}  // namespace mldpm
