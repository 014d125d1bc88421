#include "analysis/post.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "analysis/doubts.h"
#include "analysis/elasticity.h"
#include "analysis/injection.h"
#include "analysis/pulses.h"
#include "analysis/regression.h"

namespace mldpm {
namespace {

/// Above the first share of kinetic energy, the force on one end no longer quite stands for the stress
/// throughout. Above the second it says nothing of the stiffness.
constexpr double ringing_threshold = 0.01, noise_threshold = 0.2;

/// The rig holds the confinement less b times the ports' mean pressure. Water that is sealed in, or has no
/// time to drain, has another pressure than that, and the rock feels the difference.
double effective_confinement_at(std::size_t row, const Case& resolved, const RunResult& run,
                                const Table& curves) {
    const Test& test = resolved.test;
    const double applied = curves["effective_confinement"][row];
    if (test.drainage == Drainage::dry || !test.effective_confinement.has_value()) {
        return applied;
    }
    const std::vector<double>&inlet = run.history["inlet_pressure"], &outlet = run.history["outlet_pressure"];
    if (run.summary.has(trait::reservoirs)) {
        return applied - resolved.pores.biot_coefficient *
                             (curves["mean_pressure"][row] - run.history["back_pressure"][row]);
    }
    const auto above_ports = [&](std::size_t at) {
        return curves["mean_pressure"][at] - (inlet[at] + outlet[at]) / 2;
    };
    if (test.drainage == Drainage::undrained) {
        return applied - resolved.pores.biot_coefficient * above_ports(row);
    }
    // A drained test starts from steady flow, which keeps every pressure between the ports'. A trace beyond
    // that moves a strength by less than the peak's own band.
    const double excess = above_ports(row) - above_ports(0);
    const double limit =
        std::abs(inlet[row] - outlet[row]) / 2 + peak_band / 4 * std::abs(curves["stress"][row]);
    return std::abs(excess) <= limit ? applied : applied - resolved.pores.biot_coefficient * excess;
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
    const bool is_level = fall > peak_band * peak_stress && std::abs(trend->slope) < most_trend * scale;
    // A specimen that pulls on its platens has collapsed, and has no residual strength to speak of.
    return is_level && trend->intercept > -peak_band * peak_stress ? std::optional(trend->intercept)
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
        StageEnd end{sample_row(post.curves, row), std::llround(post.curves["stage"][row]),
                     post.curves["effective_confinement"][row]};
        end.doubts = doubts_at(resolved, run, end);
        post.summary.stages.push_back(end);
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
    const auto rows = first_loading(post.curves, run.history);
    if (!rows) {
        return;
    }
    const auto [first, last] = *rows;
    const Table history = run.history.part(first, last);
    if (starts_damaged(history)) {
        post.warnings.emplace_back(
            "the confinement has cracked or crushed the specimen, or has slid a joint, before its end moves, "
            "so the elastic constants are left out.\n"
            "  Measure them under a lower confinement, that is the same all round.");
        return;
    }
    const auto elastic = elastic_constants(post.curves.part(first, last), history);
    if (!elastic) {
        post.warnings.emplace_back(
            "the specimen yields before the history's second row, so the elastic constants are left out.\n"
            "  Lower test.displacement.");
        return;
    }
    const bool is_noise = !(elastic->kinetic_energy_ratio <= noise_threshold);
    if (is_noise || elastic->kinetic_energy_ratio > ringing_threshold) {
        post.warnings.push_back(fmt::format(
            "the kinetic energy is {:.3g} % of the load's work while the specimen is linear, so {}.\n"
            "  Load more slowly: raise solver.steps, or in a dynamic run lower test.velocity.",
            100 * elastic->kinetic_energy_ratio,
            is_noise ? "the elastic constants are left out" : "waves may bias the elastic constants"));
    }
    if (is_noise) {
        return;
    }
    if (run.summary.has(trait::uniaxial_strain)) {
        post.summary.oedometric_modulus = elastic->axial_modulus;
    } else {
        post.summary.youngs_modulus = elastic->axial_modulus;
        post.summary.poissons_ratio = elastic->poissons_ratio;
    }
}

}  // namespace

void add_principal_stresses(PostSummary& summary, const Table& curves, const RunResult& run) {
    if (!run.summary.has(trait::triaxial_compression)) {
        return;
    }
    // An excess pore pressure changes all three stresses alike.
    const double confinement = summary.confinement_at_peak();
    double other = confinement;
    if (run.history.has("intermediate_confinement")) {
        const std::size_t row = find_peak(curves).failure_row;
        other +=
            run.history["intermediate_confinement"].at(row) - run.history["effective_confinement"].at(row);
    }
    summary.peak_minor_stress = std::min(confinement, other);
    summary.peak_major_stress = std::max(confinement + summary.peak_stress, other);
}

PostResult post_process(const Case& resolved, const RunResult& run) {
    PostResult post;
    post.curves = make_curves(resolved, run);

    PostSummary& summary = post.summary;
    summary.diameter = run.summary.diameter;
    summary.height = run.summary.height;
    summary.effective_confinement = resolved.test.effective_confinement.value_or(0);
    summary.intact_permeability = run.summary.intact_permeability;

    const auto [row, failure_row, slip_origin, has_softened] = find_peak(post.curves);
    summary.peak_force = post.curves["force"][row];
    summary.peak_stress = post.curves["stress"][row];
    summary.peak_displacement = post.curves["displacement"][failure_row];
    const bool has_strength = run.summary.has(trait::strength);
    summary.peak_passed = has_strength && has_softened;
    if (has_strength) {
        summary.slip_origin = slip_origin;
        // A beam's force only tails off towards 0.
        const bool may_level_off = summary.peak_passed && !run.summary.has(trait::bent_beam);
        // A sheared crack's grains interlock until they have passed each other.
        const double least_slip =
            run.summary.has(trait::shear_band) ? resolved.grains.min_diameter : summary.peak_displacement;
        summary.residual_stress =
            may_level_off ? residual_stress(post.curves, failure_row, least_slip) : std::nullopt;
        if (const double confinement = effective_confinement_at(failure_row, resolved, run, post.curves);
            confinement != summary.effective_confinement) {
            summary.peak_confinement = confinement;
        }
    }

    if (run.summary.has(trait::bore)) {
        add_injection(post, resolved, run, row);
    }
    add_principal_stresses(summary, post.curves, run);
    add_stages(post, resolved, run);
    if (run.summary.has(trait::reservoirs)) {
        add_pulses(post, resolved, run);
    }
    add_samples(post, resolved.test);
    add_doubts(post, resolved, run);
    drop_unresolved_curves(post.curves);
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
