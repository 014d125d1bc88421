#include "analysis/past_peak.h"

#include <cmath>
#include <numbers>

#include "core/random.h"
#include "unit/catch.h"

using namespace mldpm;

namespace {

constexpr double intact = 1e-15, core = 0.01;
constexpr SizeLaw law{intact, core};

/// A run that peaks at a hundredth of its diameter, and then has K = intact + factor * 1e-12 m2 * slip / R.
StudyRun sheared_run(double diameter, double factor = 1) {
    StudyRun run;
    run.resolved.pores.permeability = intact;
    run.summary.diameter = diameter;
    run.summary.peak_passed = true;
    const double peak = diameter / 100;
    run.curves = {
        {{"displacement", "m", {0, peak, peak + 20e-6}},
         {"stress", "Pa", {0, 2, 1}},
         {"effective_confinement", "Pa", {0, 0, 0}},
         {"permeability", "m2", {intact, intact, intact + factor * 1e-12 * 20e-6 / (diameter / 2)}}}};
    for (const char* name : {"force", "aperture", "time"}) {
        run.curves.columns.push_back({name, "", {0, 1, 2}});
    }
    return run;
}

}  // namespace

TEST_CASE("the fit past the peak counts each run's slip from its own peak") {
    const std::vector runs{sheared_run(0.5e-3), sheared_run(1e-3), sheared_run(3e-3)};
    const SizeFit fit = fit_past_peak(runs, 10e-6, law).value();
    CHECK(fit.runs == 3);
    CHECK(fit.predicted / (intact + 1e-12 * 10e-6 / core) == Approx(1));
    CHECK(fit.size_exponent.value() == Approx(-1));
    // The crack is 2 R wide, in a section of pi R^2.
    const double transmissivity = (fit.predicted - intact) * std::numbers::pi * core * core / (2 * core);
    CHECK(fit.transmissivity / transmissivity == Approx(1));
    CHECK(std::pow(fit.hydraulic_aperture, 3) / 12 / transmissivity == Approx(1));
    CHECK_FALSE(fit_past_peak(runs, 21e-6, law));
}

TEST_CASE("the interval past the peak covers the truth 95 times in a hundred") {
    Random random(1);
    const auto normal = [&] {
        const double radius = std::sqrt(-2 * std::log(1 - random.uniform()));
        return radius * std::cos(2 * std::numbers::pi * random.uniform());
    };
    const std::size_t count = GENERATE(3, 9);
    const double truth = intact + 1e-12 * 10e-6 / core;
    constexpr int studies = 2000;
    int covered = 0;
    for (int study = 0; study < studies; ++study) {
        std::vector<StudyRun> runs;
        while (runs.size() < count) {
            const auto size = static_cast<double>(1 + runs.size() % 3);
            runs.push_back(sheared_run(size * 0.4e-3, std::exp(0.3 * normal())));
        }
        const SizeFit fit = fit_past_peak(runs, 10e-6, law).value();
        covered += fit.predicted_low < truth && truth < fit.predicted_high ? 1 : 0;
    }
    CAPTURE(covered);
    CHECK(static_cast<double>(covered) / studies == Approx(0.95).margin(0.02));
}

TEST_CASE("the size law is broken by an exponent that is both far from -1 and certain") {
    // Two runs at each of two sizes an e-fold apart, at +-s in the logarithm: the error is s sqrt(2).
    const auto [exponent, scatter, broken] = GENERATE(table<double, double, bool>(
        {{-1.6, 0.01, false}, {-1.8, 0.01, true}, {-0.2, 0.01, true}, {-2, 0.4, false}, {-2, 0.3, true}}));
    SizeFit fit;
    for (const double log_radius : {0, 1}) {
        for (const double offset : {-scatter, scatter}) {
            fit.radius.push_back(std::exp(log_radius));
            fit.permeability.push_back(5 + std::exp(exponent * log_radius + offset));
        }
    }
    SizeLaw{5, core}.fit_slope(fit);
    CHECK(fit.size_exponent.value() == Approx(exponent));
    CHECK(fit.size_exponent_error.value() == Approx(scatter * std::numbers::sqrt2));
    CHECK(breaks_size_law(fit) == broken);
}
