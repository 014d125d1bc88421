#include "analysis/study_warnings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "analysis/doubts.h"
#include "analysis/past_peak.h"

namespace mldpm {
namespace {

using Warnings = std::vector<std::string>;

std::string place_of(double displacement, double slip) {
    return slip > 0 ? fmt::format("{:.4g} um past the peak", slip * 1e6)
                    : fmt::format("{:.4g} um", displacement * 1e6);
}

std::string place_of(const SizeFit& fit) {
    return fmt::format(
        "{:.4g} MPa and {}", fit.effective_confinement / 1e6,
        fit.stage ? fmt::format("the end of stage {}", *fit.stage) : place_of(fit.displacement, fit.slip));
}

void repeat_doubts(const StudyRun& run, const std::optional<Sample>& sample, double slip,
                   Warnings& warnings) {
    if (!sample || sample->row >= run.result.history.rows()) {
        return;
    }
    if (const Warnings doubts = doubts_at(run.resolved, run.result, *sample); !doubts.empty()) {
        warnings.push_back(fmt::format("{} is doubtful at {}:\n  {}.", run.name,
                                       place_of(sample->displacement, slip), fmt::join(doubts, ".\n  ")));
    }
}

/// The fits take it that a specimen has failed, and still holds together.
void check_samples(const StudyRun& run, Warnings& warnings) {
    for (const Sample& sample : run.summary.samples) {
        if (!sample.permeability) {
            continue;
        }
        if (sample.displacement <= run.summary.peak_displacement) {
            warnings.push_back(fmt::format(
                "{} is sampled at {:g} um, before its shear band forms, where the scaling law does not "
                "hold.\n  Put test.sample_at past the peak at {:.3g} um.",
                run.name, sample.displacement * 1e6, run.summary.peak_displacement * 1e6));
        } else if (sample.force < 0) {
            warnings.push_back(fmt::format(
                "{} has given way under the platen by {:g} um, so it has no shear band to scale there.\n"
                "  Leave it out, use a larger specimen, or lower test.sample_at.",
                run.name, sample.displacement * 1e6));
        } else if (run.curves.rows() > 0) {
            repeat_doubts(run, sample_at(run.curves, sample.displacement), 0, warnings);
        }
    }
}

void check_slips(const StudyRun& run, const ScaleResult& scale, std::span<const double> asked_slips,
                 Warnings& warnings) {
    std::vector<double> slips(asked_slips.begin(), asked_slips.end());
    for (const SizeFit& fit : scale.fits_past_peak) {
        if (fit.stage || !same_value(fit.effective_confinement, applied_confinement(run))) {
            continue;
        }
        if (asked_slips.empty()) {
            slips.push_back(fit.slip);
        }
        const std::optional<Sample> sample = sample_past_peak(run, fit.slip);
        if (sample && sample->permeability <= scale.matrix_permeability) {
            warnings.push_back(fmt::format(
                "{} is no more permeable than its matrix at {}, so that fit leaves it out and is too high.\n"
                "  Give a larger slip with --past-peak.",
                run.name, place_of(0, fit.slip)));
        } else {
            repeat_doubts(run, sample, fit.slip, warnings);
        }
    }
    const auto missed =
        std::ranges::find_if(slips, [&](double slip) { return !sample_past_peak(run, slip); });
    if (missed != slips.end()) {
        warnings.push_back(
            fmt::format("{} gives a permeability only up to {:.3g} um past its peak, so it is left out from "
                        "{:.4g} um on.\n"
                        "  Run it drained, with test.slip_past_peak = \"{:.4g} um\".",
                        run.name, slip_reached(run) * 1e6, *missed * 1e6, slips.back() * 1e6));
    }
}

void check_physics(std::span<const StudyRun> runs, Warnings& warnings) {
    const auto revision = [](const StudyRun& run) { return run.result.summary.physics_revision; };
    const auto [oldest, newest] = std::ranges::minmax_element(runs, {}, revision);
    if (revision(*oldest) != revision(*newest)) {
        warnings.push_back(
            fmt::format("runs of different physics are pooled: {} has revision {}, and {} has revision {}.\n"
                        "  Make the older runs again with this mldpm-run.",
                        oldest->name, revision(*oldest), newest->name, revision(*newest)));
    }
}

void check_hoek_brown(std::span<const StudyRun> runs, const HoekBrown& envelope, Warnings& warnings) {
    constexpr double most_misfit = 0.2;
    const auto misfit = [&](const StudyRun& run) {
        const auto [minor, major] = stresses_at_peak(run);
        return run.summary.peak_passed ? std::abs(envelope.differential_stress(minor) / (major - minor) - 1)
                                       : 0;
    };
    if (const auto worst = std::ranges::max_element(runs, {}, misfit); misfit(*worst) > most_misfit) {
        warnings.push_back(
            fmt::format("Hoek and Brown's envelope misses the peak of {} by {:.0f} %, so its parameters do "
                        "not describe these "
                        "runs.\n  Use the Mohr-Coulomb line, or fit a narrower range of confinements.",
                        worst->name, 100 * misfit(*worst)));
    }
}

void check_size_law(const ScaleResult& scale, Warnings& warnings) {
    std::vector<std::string> untested;
    for (const std::vector<SizeFit>* fits : {&scale.fits_past_peak, &scale.fits}) {
        // One warning speaks for all the fits of a kind.
        const auto others = std::ranges::count_if(*fits, breaks_size_law) - 1;
        for (bool has_warned = false; const SizeFit& fit : *fits) {
            if (!fit.size_exponent) {
                untested.push_back(place_of(fit));
            } else if (breaks_size_law(fit) && !std::exchange(has_warned, true)) {
                warnings.push_back(fmt::format(
                    "the size law does not hold at {}{}: the size exponent is {:.2f}{}, not -1, so that "
                    "prediction depends on the sizes fitted.\n  {}",
                    place_of(fit), others > 0 ? fmt::format(", nor in {} more of the fits", others) : "",
                    *fit.size_exponent,
                    fit.size_exponent_error ? fmt::format(" +- {:.2f}", *fit.size_exponent_error) : "",
                    fit.slip > 0 ? "Use a larger slip, larger specimens or more seeds."
                                 : "Larger specimens peak later, so compare them at an equal slip instead."));
            }
        }
    }
    if (!untested.empty()) {
        const bool all = untested.size() == scale.fits.size() + scale.fits_past_peak.size();
        warnings.push_back(
            fmt::format("with one size the size law is untested{}, and the interval leaves its error out.\n"
                        "  Add specimens of another diameter.",
                        all ? "" : fmt::format(" at {}", fmt::join(untested, ", and at "))));
    }
}

void check_law(const FractureLaw& law, double slip, Warnings& warnings) {
    if (!law.form_fits()) {
        warnings.emplace_back(
            "the formula of the fracture's law misses some points by more than a factor of 1.5 in "
            "transmissivity, so the "
            "answer and the exported tables follow the points instead.\n  For a formula, fit a narrower "
            "range of slips or stresses.");
    }
    const auto [least, most] = law.slip_range();
    if (!law.resolves_slip()) {
        warnings.push_back(
            fmt::format("the fracture's law has points only near a slip of {:.3g} um, so it takes the "
                        "aperture to grow in proportion to "
                        "the slip.\n  Add samples or stages at other slips.",
                        most * 1e6));
    }
    if (slip < 0.99 * least || slip > 1.01 * most) {
        warnings.push_back(
            fmt::format("the slip of {:.4g} um is outside the {:.3g} to {:.3g} um that the fracture's law "
                        "was fitted on.\n"
                        "  Give a slip within that range, or add runs that reach this one.",
                        slip * 1e6, least * 1e6, most * 1e6));
    }
}

}  // namespace

std::vector<std::string> study_warnings(std::span<const StudyRun> runs, const ScaleResult& scale,
                                        std::span<const double> asked_slips) {
    Warnings warnings;
    for (const StudyRun& run : runs) {
        if (run.summary.peak_passed) {
            check_samples(run, warnings);
            check_slips(run, scale, asked_slips, warnings);
        } else {
            warnings.push_back(fmt::format(
                "{} has not softened, so its peak is no strength and it has no shear band to scale.\n"
                "  Run it again with a larger test.displacement.",
                run.name));
        }
    }
    check_physics(runs, warnings);
    check_size_law(scale, warnings);
    if (scale.law) {
        check_law(*scale.law, scale.slip, warnings);
    }
    return warnings;
}

std::vector<std::string> envelope_warnings(std::span<const StudyRun> runs, const ScaleResult& scale) {
    Warnings warnings;
    for (const StudyRun& run : runs) {
        if (!run.summary.peak_passed) {
            warnings.push_back(fmt::format(
                "{} has not softened, so its peak is only a lower bound, and the envelopes leave it out.\n"
                "  Run it again with a larger test.displacement, unless the rock is ductile there.",
                run.name));
        }
    }
    const auto lacks_pore_pressure = [](const StudyRun& run) {
        return run.resolved.test.drainage == Drainage::undrained && !run.summary.peak_confinement;
    };
    if (const auto old = std::ranges::find_if(runs, lacks_pore_pressure); old != runs.end()) {
        warnings.push_back(fmt::format(
            "the runs are undrained, and {} does not record how its pore pressure changed on the way "
            "to the peak.\n  Make it again from its run, with this mldpm-post.",
            old->name));
    }
    if (!scale.hoek_brown) {
        warnings.emplace_back(
            "the peaks rise too steeply for Hoek and Brown's envelope, whose fit has no strength without "
            "confinement.\n  Add an unconfined run, or leave out the highest confinements.");
    } else {
        check_hoek_brown(runs, *scale.hoek_brown, warnings);
    }
    check_physics(runs, warnings);
    return warnings;
}

}  // namespace mldpm
