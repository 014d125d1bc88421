#include "analysis/post.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "analysis/doubts.h"
#include "analysis/elasticity.h"
#include "analysis/regression.h"

namespace mldpm {
namespace {

/// A smaller fall of the force, as a fraction of the peak, may be one facet breaking on a rising curve.
constexpr double softening_threshold = 0.02;

/// Above this share of kinetic energy, the force on one end no longer stands for the stress throughout.
constexpr double ringing_threshold = 0.01;

/// A fall of the force counts only while the end goes further than it has ever been, at the peak's
/// confinement or more: otherwise it is unloading. A pressure's fall always counts.
bool softens_after(const Table& curves, std::size_t peak, bool has_moving_end) {
    const std::vector<double>& force = curves["force"];
    const std::vector<double>& displacement = curves["displacement"];
    const std::vector<double>& confinement = curves["effective_confinement"];
    double furthest = displacement[peak];
    for (std::size_t row = peak + 1; row < force.size(); ++row) {
        const bool loaded = displacement[row] > furthest && confinement[row] >= confinement[peak];
        if ((loaded || !has_moving_end) &&
            force[peak] - force[row] > softening_threshold * std::abs(force[peak])) {
            return true;
        }
        furthest = std::max(furthest, displacement[row]);
    }
    return false;
}

/// Whether the pump has kept its rate or more from the peak until the bore's pressure fell. A fall after a
/// shut-in is no breakdown.
bool breaks_down(const Table& curves, std::size_t peak) {
    const std::vector<double>& rate = curves["inflow"];
    std::size_t last = peak;
    while (last + 1 < rate.size() && rate[last + 1] >= rate[peak]) {
        ++last;
    }
    return softens_after(curves.part(peak, last), 0, false);
}

/// The mean stress over the last quarter of the slip past the peak, if its trend there comes to only a small
/// share both of its fall from the peak and of itself. A stress near 0 is judged by a share of the peak.
/// Within `least_slip` of the peak, a level stretch is only a shoulder of the curve.
std::optional<double> residual_stress(const Table& curves, std::size_t peak, double least_slip) {
    constexpr double window = 0.25, most_trend = 0.1, least_share_of_peak = 0.2;
    constexpr int points = 50;
    const Table slip = curves.part(peak, last_row_of_slip(curves, peak));
    const double start = slip["displacement"].front(), end = slip["displacement"].back();
    // Rows crowd where the end is slow, so the stress is taken at even steps of slip.
    std::vector<double> places, stresses;
    for (int k = 0; k <= points && end > start; ++k) {
        places.push_back(static_cast<double>(k) / points - 0.5);
        const double displacement = end - window * (0.5 - places.back()) * (end - start);
        stresses.push_back(sample_at(slip, displacement).value_or(Sample{}).stress);
    }
    const std::optional<Line> trend = fit_line(places, stresses);
    if (!trend || end - start < least_slip) {
        return std::nullopt;
    }
    const double peak_stress = slip["stress"].front(), fall = peak_stress - trend->intercept;
    const double scale = std::min(fall, std::max(trend->intercept, least_share_of_peak * peak_stress));
    const bool is_level =
        fall > softening_threshold * peak_stress && std::abs(trend->slope) < most_trend * scale;
    // A specimen that pulls on its platens has collapsed, and has no residual strength to speak of.
    return is_level && trend->intercept > -softening_threshold * peak_stress ? std::optional(trend->intercept)
                                                                             : std::nullopt;
}

void add_doubts(PostResult& post, const Case& resolved, const RunResult& run) {
    post.summary.last.doubts = doubts_at(resolved, run, post.summary.last);
    for (Sample& sample : post.summary.samples) {
        sample.doubts = doubts_at(resolved, run, sample);
    }
}

void add_stages(PostResult& post, const Case& resolved, const RunResult& run) {
    for (const std::size_t row : stage_ends(post.curves)) {
        const Sample end = sample_row(post.curves, row);
        post.summary.stages.push_back({std::llround(post.curves["stage"][row]), post.curves["time"][row],
                                       end.displacement, end.stress,
                                       post.curves["effective_confinement"][row], end.aperture,
                                       end.permeability, doubts_at(resolved, run, end)});
    }
    post.summary.last = sample_row(post.curves, post.curves.rows() - 1);
}

void add_samples(PostResult& post, const Test& test) {
    if (!test.sample_at) {
        post.summary.samples.push_back(post.summary.last);
        return;
    }
    for (const double displacement : *test.sample_at) {
        if (const std::optional<Sample> sample = sample_at(post.curves, displacement)) {
            post.summary.samples.push_back(*sample);
        } else {
            post.warnings.push_back(
                fmt::format("the run never reached test.sample_at = {:g} um, so that sample is left out.\n"
                            "  Drive the test further, or drop the sample.",
                            displacement * 1e6));
        }
    }
}

/// The work of fracture: all that the load has done, over the area that the crack must cut.
void add_fracture_energy(PostResult& post, double crack_area) {
    constexpr double most_final_share = 0.05;
    const std::vector<double>&force = post.curves["force"], &displacement = post.curves["displacement"];
    double work = 0, final_force = 0, furthest = 0;
    for (std::size_t row = 1; row < force.size(); ++row) {
        work += (force[row - 1] + force[row]) / 2 * (displacement[row] - displacement[row - 1]);
        final_force = displacement[row] > furthest ? force[row] : final_force;
        furthest = std::max(furthest, displacement[row]);
    }
    post.summary.fracture_energy = work / crack_area;
    const double share = final_force / post.summary.peak_force;
    post.summary.beam_is_broken = share <= most_final_share;
    if (!post.summary.beam_is_broken) {
        post.warnings.push_back(fmt::format(
            "the beam still bears {:.0f} % of its peak force, so its fracture energy is only a lower bound.\n"
            "  Bend it further: a test whose case gives it no end goes on until the beam has broken.",
            100 * share));
    }
}

void add_elastic_constants(PostResult& post, const RunResult& run) {
    const Table& history = run.history;
    const auto rows = first_loading(post.curves, history);
    if (!rows) {
        return;
    }
    const auto [first, last] = *rows;
    if (const auto elastic = elastic_constants(post.curves.part(first, last), history.part(first, last))) {
        if (run.summary.has(trait::uniaxial_strain)) {
            post.summary.oedometric_modulus = elastic->axial_modulus;
        } else {
            post.summary.youngs_modulus = elastic->axial_modulus;
            post.summary.poissons_ratio = elastic->poissons_ratio;
        }
        if (elastic->kinetic_energy_ratio > ringing_threshold) {
            post.warnings.push_back(fmt::format(
                "the kinetic energy is {:.2g} % of the load's work while the specimen is linear, so waves "
                "may bias the elastic constants.\n"
                "  Load more slowly: raise solver.steps, or in a dynamic run lower test.velocity.",
                100 * elastic->kinetic_energy_ratio));
        }
    } else {
        post.warnings.emplace_back(
            "the specimen yields before the history's second row, so the elastic constants are left out.\n"
            "  Lower test.displacement.");
    }
}

}  // namespace

PostResult post_process(const Case& resolved, const RunResult& run) {
    PostResult post;
    post.curves = make_curves(resolved, run);

    PostSummary& summary = post.summary;
    summary.diameter = run.summary.diameter;
    summary.height = run.summary.height;
    summary.effective_confinement = resolved.test.effective_confinement.value_or(0);
    summary.intact_permeability = run.summary.intact_permeability;

    const auto [row, slip_origin] = find_peak(post.curves);
    const Sample peak = sample_row(post.curves, row);
    summary.peak_force = peak.force;
    summary.peak_stress = peak.stress;
    summary.peak_displacement = peak.displacement;
    const bool has_strength = run.summary.has(trait::strength);
    summary.peak_passed = post.curves.has("bore_pressure")
                              ? breaks_down(post.curves, row)
                              : has_strength && softens_after(post.curves, row, true);
    if (has_strength) {
        summary.slip_origin = slip_origin;
        // A beam's force only tails off towards 0.
        const bool may_level_off = summary.peak_passed && !run.summary.has(trait::bent_beam);
        // A sheared crack's grains interlock until they have passed each other.
        const double least_slip =
            run.summary.has(trait::shear_band) ? resolved.grains.min_diameter : peak.displacement;
        summary.residual_stress =
            may_level_off ? residual_stress(post.curves, row, least_slip) : std::nullopt;
        if (const double confinement = post.curves["effective_confinement"][row];
            confinement != summary.effective_confinement) {
            summary.peak_confinement = confinement;
        }
    }

    if (post.curves.has("bore_pressure") && summary.peak_passed) {
        summary.breakdown_pressure = post.curves["bore_pressure"][row];
    } else if (post.curves.has("bore_pressure")) {
        post.warnings.emplace_back(
            "the bore's pressure has not fallen, so there is no breakdown pressure.\n"
            "  Raise test.duration or test.flow_rate.");
    }

    add_stages(post, resolved, run);
    add_samples(post, resolved.test);
    add_doubts(post, resolved, run);
    if (run.summary.has(trait::uniform_axial_stress) || run.summary.has(trait::uniaxial_strain)) {
        add_elastic_constants(post, run);
    }
    if (run.summary.crack_area && summary.peak_passed) {
        add_fracture_energy(post, *run.summary.crack_area);
    }
    if (!run.summary.shape_note.empty()) {
        post.warnings.push_back(run.summary.shape_note);
    }
    return post;
}

}  // namespace mldpm
