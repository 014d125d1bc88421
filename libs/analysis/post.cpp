#include "analysis/post.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "analysis/elasticity.h"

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

void add_stages(PostResult& post) {
    for (const std::size_t row : stage_ends(post.curves)) {
        const Sample end = sample_row(post.curves, row);
        post.summary.stages.push_back(
            {std::llround(post.curves["stage"][row]), post.curves["time"][row], end.displacement, end.stress,
             post.curves["effective_confinement"][row], end.aperture, end.permeability});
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

void add_elastic_constants(PostResult& post, const Table& history) {
    const auto rows = first_loading(post.curves, history);
    if (!rows) {
        return;
    }
    const auto [first, last] = *rows;
    if (const auto elastic = elastic_constants(post.curves.part(first, last), history.part(first, last))) {
        post.summary.youngs_modulus = elastic->youngs_modulus;
        post.summary.poissons_ratio = elastic->poissons_ratio;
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

    const std::size_t row = peak_row(post.curves);
    const Sample peak = sample_row(post.curves, row);
    summary.peak_force = peak.force;
    summary.peak_stress = peak.stress;
    summary.peak_displacement = peak.displacement;
    const bool has_strength = run.summary.has(trait::strength);
    summary.peak_passed = post.curves.has("bore_pressure")
                              ? breaks_down(post.curves, row)
                              : has_strength && softens_after(post.curves, row, true);
    if (has_strength) {
        summary.slip_origin = slip_origin(post.curves["displacement"], post.curves["force"]);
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

    add_stages(post);
    add_samples(post, resolved.test);
    if (run.summary.has(trait::uniform_axial_stress)) {
        add_elastic_constants(post, run.history);
    }
    return post;
}

}  // namespace mldpm
