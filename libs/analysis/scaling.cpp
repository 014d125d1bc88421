#include "analysis/scaling.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "analysis/past_peak.h"
#include "analysis/stage_fits.h"
#include "analysis/study_warnings.h"
#include "case/settings.h"
#include "core/error.h"
#include "core/units.h"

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

/// Adds the fit at each slip past the peak, for runs that share one confinement.
void add_fits_past_peak(ScaleResult& result, std::span<const StudyRun> runs, std::span<const double> slips,
                        const SizeLaw& law) {
    const auto add = [&](std::vector<SizeFit>& fits, double slip) {
        const std::optional<SizeFit> fit = fit_past_peak(runs, slip, law);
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

/// A peak that was not passed is only a lower bound, and would bend an envelope.
std::vector<StudyRun> runs_that_failed(std::span<const StudyRun> runs) {
    std::vector<StudyRun> failed;
    std::ranges::copy_if(runs, std::back_inserter(failed),
                         [](const StudyRun& run) { return run.summary.peak_passed; });
    return failed;
}

void add_peak(std::vector<MeanPeak>& peaks, double confinement, double stress) {
    auto peak = std::ranges::find_if(peaks, [&](const MeanPeak& other) {
        return other.effective_confinement > confinement ||
               same_value(other.effective_confinement, confinement);
    });
    if (peak == peaks.end() || !same_value(peak->effective_confinement, confinement)) {
        peak = peaks.insert(peak, {.effective_confinement = confinement});
    }
    peak->peak_stress += (stress - peak->peak_stress) / static_cast<double>(++peak->runs);
}

[[noreturn]] void refuse_envelope(std::span<const StudyRun> runs) {
    std::vector<std::string> unbroken;
    for (const StudyRun& run : runs) {
        if (!run.summary.peak_passed) {
            unbroken.push_back(run.name);
        }
    }
    if (!unbroken.empty()) {
        throw InputError(
            "there is no envelope to fit: too few runs are left without those that have not passed their "
            "peak. "
            "Each of these has not softened: {}.\n  Run them again with a larger test.displacement. An "
            "undrained or a ductile specimen may never soften.",
            fmt::join(unbroken, ", "));
    }
    throw InputError(
        "there is no envelope to fit: the runs failed under only one confinement, or their peaks do not rise "
        "with it.\n  Give runs that fail at two or more values of the effective confinement.");
}

void add_envelopes(ScaleResult& result, std::span<const StudyRun> runs, std::span<const double> slips) {
    if (!slips.empty()) {
        throw InputError(
            "--past-peak asks for the size law of permeability, which triaxial runs do not follow.\n  Leave "
            "it out, or give direct-shear runs.");
    }
    const std::vector<StudyRun> failed = runs_that_failed(runs);
    std::vector<PrincipalStresses> peaks;
    std::ranges::transform(failed, std::back_inserter(peaks), stresses_at_peak);
    result.is_triaxial = true;
    result.mohr_coulomb = fit_mohr_coulomb(peaks);
    if (!result.mohr_coulomb || !differ_in_loading(failed)) {
        refuse_envelope(runs);
    }
    result.hoek_brown = fit_hoek_brown(peaks);
    for (const auto [minor, major] : peaks) {
        add_peak(result.peaks, minor, major - minor);
    }
    result.warnings = envelope_warnings(runs, result);
}

void add_shear_line(ScaleResult& result, std::span<const StudyRun> runs) {
    const std::vector<StudyRun> failed = runs_that_failed(runs);
    result.mohr_coulomb = differ_in_loading(failed) ? fit_shear_line(failed) : std::nullopt;
    if (result.mohr_coulomb) {
        for (const StudyRun& run : failed) {
            add_peak(result.peaks, run.summary.confinement_at_peak(), run.summary.peak_stress);
        }
    }
}

/// Runs that are sorted by their applied confinement, in groups that share it.
std::vector<std::span<const StudyRun>> by_confinement(std::span<const StudyRun> runs) {
    std::vector<std::span<const StudyRun>> groups;
    for (auto first = runs.begin(); first != runs.end(); first += std::ssize(groups.back())) {
        groups.emplace_back(first, std::find_if(first, runs.end(), [&](const StudyRun& run) {
                                return !same_value(applied_confinement(run), applied_confinement(*first));
                            }));
    }
    return groups;
}

}  // namespace

ScaleResult fit_study(std::vector<StudyRun> runs, double predict_radius, std::vector<double> slips,
                      std::optional<double> answer_slip) {
    check_study(runs);
    // Sums are rounded in one order, however the files were listed.
    const auto order = [](const StudyRun& run) {
        return std::tuple(applied_confinement(run), run.summary.diameter, run.resolved.specimen.seed,
                          -slip_reached(run), resolved_text(run.resolved));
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
    const SizeLaw law{result.matrix_permeability, predict_radius,
                      runs.front().result.summary.permeability_is_steady};
    result.law = FractureLaw::fit(law_points(runs));
    // Three digits make it read as the slip that the runs were asked for.
    result.slip = answer_slip.value_or(
        result.law ? parse_number(fmt::format("{:.3g}", result.law->slip_range()[1])) : 0);

    // A specimen counts once in a fit of the core, by the run that sheared it furthest.
    std::vector<StudyRun> distinct;
    std::unique_copy(runs.begin(), runs.end(), std::back_inserter(distinct),
                     [](const StudyRun& first, const StudyRun& second) {
                         return share_mesh(first, second) &&
                                same_value(applied_confinement(first), applied_confinement(second));
                     });
    result.fits = group_samples(distinct);
    for (SizeFit& fit : result.fits) {
        law.fit_slope(fit);
    }
    add_shear_line(result, distinct);

    std::ranges::sort(slips);
    slips.erase(std::unique(slips.begin(), slips.end(), same_value), slips.end());
    const double grain = runs.front().resolved.grains.min_diameter;
    const std::vector<double> fitted = slips.empty() ? std::vector{grain / 3, 2 * grain / 3, grain} : slips;
    for (const std::span<const StudyRun> group : by_confinement(distinct)) {
        add_fits_past_peak(result, group, fitted, law);
    }
    for (const std::span<const StudyRun> group : by_confinement(runs)) {
        add_stage_fits(result, group, law);
    }
    if (result.fits.empty() && result.fits_past_peak.empty() && !result.mohr_coulomb && !result.law) {
        throw InputError(
            "there is nothing to fit: the runs have no permeability at a common place, and passed their "
            "peaks at only one confinement or none.\n"
            "  Give drained runs of cylinders with a pressure drop, or runs at two or more confinements.");
    }
    result.warnings = study_warnings(distinct, result, slips);
    return result;
}

}  // namespace mldpm
