#include "analysis/scaling.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "analysis/regression.h"
#include "core/error.h"

namespace mldpm {
namespace {

ScalingFit& find_or_add(std::vector<ScalingFit>& fits, double confinement, double displacement) {
    for (ScalingFit& fit : fits) {
        if (same_value(fit.effective_confinement, confinement) &&
            same_value(fit.displacement, displacement)) {
            return fit;
        }
    }
    ScalingFit& fit = fits.emplace_back();
    fit.effective_confinement = confinement;
    fit.displacement = displacement;
    return fit;
}

/// One entry for each confinement and displacement, with its points but no line yet.
std::vector<ScalingFit> group_samples(const std::vector<StudyRun>& runs) {
    std::vector<ScalingFit> fits;
    for (const StudyRun& run : runs) {
        const PostSummary& summary = run.summary;
        for (const Sample& sample : summary.samples) {
            if (summary.diameter && sample.permeability) {
                ScalingFit& fit = find_or_add(fits, summary.effective_confinement, sample.displacement);
                fit.radius.push_back(*summary.diameter / 2);
                fit.permeability.push_back(*sample.permeability);
            }
        }
    }
    std::sort(fits.begin(), fits.end(), [](const ScalingFit& first, const ScalingFit& second) {
        return same_value(first.effective_confinement, second.effective_confinement)
                   ? first.displacement < second.displacement
                   : first.effective_confinement < second.effective_confinement;
    });
    return fits;
}

void fit_scaling_law(ScalingFit& fit, double matrix_permeability, double predict_radius) {
    std::vector<double> inverse_radius = fit.radius;
    for (double& value : inverse_radius) {
        value = 1 / value;
    }
    const SlopeFit line = fit_slope(inverse_radius, fit.permeability, matrix_permeability);
    fit.runs = std::ssize(fit.radius);
    fit.slope = line.slope;
    fit.slope_error = line.standard_error;
    fit.r_squared = line.r_squared;
    fit.predicted = matrix_permeability + line.slope / predict_radius;
    if (line.margin) {
        fit.predicted_low = fit.predicted - *line.margin / predict_radius;
        fit.predicted_high = fit.predicted + *line.margin / predict_radius;
    }
}

std::optional<MohrCoulomb> fit_mohr_coulomb(const std::vector<StudyRun>& runs) {
    std::vector<double> confinement, strength;
    for (const StudyRun& run : runs) {
        confinement.push_back(run.summary.peak_confinement.value_or(run.summary.effective_confinement));
        strength.push_back(run.summary.peak_stress);
    }
    const std::optional<Line> line = fit_line(confinement, strength);
    if (!line || same_value(std::ranges::min(confinement), std::ranges::max(confinement))) {
        return std::nullopt;
    }
    return MohrCoulomb{.friction_angle_deg = std::atan(line->slope) * 180 / std::numbers::pi,
                       .cohesion = line->intercept};
}

/// Both fits take it that the specimens have failed, and still hold together.
std::vector<std::string> doubts(const std::vector<StudyRun>& runs) {
    std::vector<std::string> warnings;
    for (const StudyRun& run : runs) {
        if (!run.summary.peak_passed) {
            warnings.push_back(fmt::format(
                "{} has not softened, so its peak is no strength and it has no shear band to scale.\n"
                "  Run it again with a larger test.displacement.",
                run.name));
            continue;
        }
        for (const Sample& sample : run.summary.samples) {
            if (sample.permeability && sample.displacement <= run.summary.peak_displacement) {
                warnings.push_back(fmt::format(
                    "{} is sampled at {:g} um, before its shear band forms, where the scaling law does not "
                    "hold.\n  Put test.sample_at past the peak at {:.3g} um.",
                    run.name, sample.displacement * 1e6, run.summary.peak_displacement * 1e6));
            } else if (sample.permeability && sample.force < 0) {
                warnings.push_back(fmt::format(
                    "{} has given way under the platen by {:g} um, so it has no shear band to scale there.\n"
                    "  Leave it out, use a larger specimen, or lower test.sample_at.",
                    run.name, sample.displacement * 1e6));
            }
        }
    }
    return warnings;
}

}  // namespace

ScaleResult fit_study(std::vector<StudyRun> runs, double predict_radius) {
    check_study(runs);
    // Sums are rounded in one order, however the files were listed.
    const auto order = [](const StudyRun& run) {
        return std::tie(run.summary.effective_confinement, run.summary.diameter, run.resolved.specimen.seed);
    };
    std::sort(runs.begin(), runs.end(),
              [&](const StudyRun& first, const StudyRun& second) { return order(first) < order(second); });

    ScaleResult result{.predict_radius = predict_radius,
                       .matrix_permeability = runs.front().resolved.pores.permeability,
                       .fits = group_samples(runs),
                       .mohr_coulomb = fit_mohr_coulomb(runs),
                       .warnings = doubts(runs)};
    if (result.fits.empty() && !result.mohr_coulomb) {
        throw InputError(
            "there is nothing to fit: the runs have no permeability, and only one confinement.\n"
            "  Give drained runs of cylinders with a pressure drop, or runs at two or more confinements.");
    }
    for (ScalingFit& fit : result.fits) {
        fit_scaling_law(fit, result.matrix_permeability, predict_radius);
    }
    return result;
}

}  // namespace mldpm
