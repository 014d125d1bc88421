#include "analysis/scaling.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "analysis/past_peak.h"
#include "analysis/regression.h"
#include "analysis/study_warnings.h"
#include "core/error.h"

namespace mldpm {
namespace {

SizeFit& find_or_add(std::vector<SizeFit>& fits, double confinement, double displacement) {
    for (SizeFit& fit : fits) {
        if (same_value(fit.effective_confinement, confinement) &&
            same_value(fit.displacement, displacement)) {
            return fit;
        }
    }
    SizeFit& fit = fits.emplace_back();
    fit.effective_confinement = confinement;
    fit.displacement = displacement;
    return fit;
}

/// Whether the run's only sample is its end, at a displacement that its own peak has decided.
bool is_sampled_by_slip(const Case& resolved) {
    return !resolved.test.sample_at &&
           (resolved.test.slip_past_peak || std::ranges::any_of(resolved.stages, [](const StageTable& stage) {
                return stage.slip_past_peak.has_value();
            }));
}

/// A programme may have changed the confinement by the time of a sample.
double confinement_at(const StudyRun& run, const Sample& sample) {
    if (!run.curves.has("effective_confinement") || !sample.time) {
        return run.summary.effective_confinement;
    }
    const std::vector<double>& time = run.curves["time"];
    const auto row = std::lower_bound(time.begin(), time.end() - 1, *sample.time) - time.begin();
    return run.curves["effective_confinement"][row];
}

/// One entry for each confinement and displacement, with its points but no line yet.
std::vector<SizeFit> group_samples(const std::vector<StudyRun>& runs) {
    std::vector<SizeFit> fits;
    for (const StudyRun& run : runs) {
        const PostSummary& summary = run.summary;
        for (const Sample& sample : summary.samples) {
            if (summary.diameter && sample.permeability && !is_sampled_by_slip(run.resolved)) {
                SizeFit& fit = find_or_add(fits, confinement_at(run, sample), sample.displacement);
                fit.radius.push_back(*summary.diameter / 2);
                fit.permeability.push_back(*sample.permeability);
            }
        }
    }
    std::sort(fits.begin(), fits.end(), [](const SizeFit& first, const SizeFit& second) {
        return same_value(first.effective_confinement, second.effective_confinement)
                   ? first.displacement < second.displacement
                   : first.effective_confinement < second.effective_confinement;
    });
    return fits;
}

void fit_scaling_law(SizeFit& fit, double matrix_permeability, double predict_radius) {
    std::vector<double> inverse_radius = fit.radius;
    for (double& value : inverse_radius) {
        value = 1 / value;
    }
    const SlopeFit line = fit_slope(inverse_radius, fit.permeability, matrix_permeability);
    fit.runs = std::ssize(fit.radius);
    fit.slope = line.slope;
    fit.slope_error = line.standard_error;
    fit.r_squared = line.r_squared;
    fit.predict_radius = predict_radius;
    fit.predicted = matrix_permeability + line.slope / predict_radius;
    if (line.margin) {
        fit.predicted_low = fit.predicted - *line.margin / predict_radius;
        fit.predicted_high = fit.predicted + *line.margin / predict_radius;
    }
    add_size_exponent(fit, matrix_permeability);
}

/// For the runs of one confinement.
void add_fits_past_peak(ScaleResult& result, std::span<const StudyRun> runs, std::span<const double> slips) {
    const auto add = [&](std::vector<SizeFit>& fits, double slip) {
        const std::optional<SizeFit> fit = fit_past_peak(runs, slip, result.predict_radius);
        if (fit) {
            fits.push_back(*fit);
        }
        return fit.has_value();
    };
    // The curve goes as far as all the runs do, or to the last fit.
    double end = HUGE_VAL;
    for (const StudyRun& run : runs) {
        end = slip_reached(run) > 0 ? std::min(end, slip_reached(run)) : end;
    }
    for (const double slip : slips) {
        end = add(result.fits_past_peak, slip) ? std::max(end, slip) : end;
    }
    constexpr int points = 30;
    for (int k = 1; k <= points; ++k) {
        add(result.core_curve, end * k / points);
    }
}

void add_envelopes(ScaleResult& result, std::span<const StudyRun> runs, std::span<const double> slips) {
    if (!slips.empty()) {
        throw InputError(
            "--past-peak asks for the size law of permeability, which triaxial runs do not follow.\n  Leave "
            "it out, or give direct-shear runs.");
    }
    std::vector<PrincipalStresses> peaks;
    std::ranges::transform(runs, std::back_inserter(peaks), stresses_at_peak);
    result.is_triaxial = true;
    result.mohr_coulomb = fit_mohr_coulomb(peaks);
    result.hoek_brown = fit_hoek_brown(peaks);
    if (!result.mohr_coulomb) {
        throw InputError(
            "there is no envelope to fit: the runs have only one confinement, or their peaks do not rise "
            "with it.\n"
            "  Give runs at two or more values of test.effective_confinement, each past its peak.");
    }
    result.warnings = envelope_warnings(runs, result);
}

}  // namespace

ScaleResult fit_study(std::vector<StudyRun> runs, double predict_radius, std::vector<double> slips) {
    check_study(runs);
    // Sums are rounded in one order, however the files were listed.
    const auto order = [](const StudyRun& run) {
        return std::tuple(run.summary.confinement_at_peak(), run.summary.diameter,
                          run.resolved.specimen.seed);
    };
    std::sort(runs.begin(), runs.end(),
              [&](const StudyRun& first, const StudyRun& second) { return order(first) < order(second); });

    ScaleResult result;
    result.predict_radius = predict_radius;
    result.matrix_permeability = runs.front().resolved.pores.permeability;
    if (runs.front().result.summary.has(trait::triaxial_compression)) {
        add_envelopes(result, runs, slips);
        return result;
    }
    result.fits = group_samples(runs);
    result.mohr_coulomb = fit_shear_line(runs);
    for (SizeFit& fit : result.fits) {
        fit_scaling_law(fit, result.matrix_permeability, predict_radius);
    }

    std::ranges::sort(slips);
    slips.erase(std::unique(slips.begin(), slips.end(), same_value), slips.end());
    const double grain = runs.front().resolved.grains.min_diameter;
    const std::vector<double> fitted = slips.empty() ? std::vector{grain / 3, 2 * grain / 3, grain} : slips;
    for (auto first = runs.begin(); first != runs.end();) {
        const auto end = std::find_if(first, runs.end(), [&](const StudyRun& run) {
            return !same_value(run.summary.confinement_at_peak(), first->summary.confinement_at_peak());
        });
        add_fits_past_peak(result, {first, end}, fitted);
        first = end;
    }
    if (result.fits.empty() && result.fits_past_peak.empty() && !result.mohr_coulomb) {
        throw InputError(
            "there is nothing to fit: the runs have no permeability at a common place, and only one "
            "confinement.\n"
            "  Give drained runs of cylinders with a pressure drop, or runs at two or more confinements.");
    }
    result.warnings = study_warnings(runs, result, slips);
    return result;
}

}  // namespace mldpm
