#include "analysis/fracture_law.h"

#include <numbers>

#include "core/random.h"
#include "unit/catch.h"

using namespace mldpm;

namespace {

constexpr double true_initial = 1e-6, true_per_slip = 0.3, true_closure = 50e6;

double true_aperture(double slip, double stress) {
    return (true_initial + true_per_slip * slip) / (1 + stress / true_closure);
}

/// By Box and Muller's formula.
double gaussian(Random& random) {
    const double radius = std::sqrt(-2 * std::log(1 - random.uniform()));
    return radius * std::cos(2 * std::numbers::pi * random.uniform());
}

/// Specimens that are sheared and then confined. Each errs as a whole, in its closure, and at each point.
std::vector<LawPoint> made_up(std::int64_t specimens, double scatter, Random& random) {
    std::vector<LawPoint> points;
    for (std::int64_t specimen = 1; specimen <= specimens; ++specimen) {
        const double offset = gaussian(random), softness = gaussian(random);
        for (const auto& [slip, stress] : {std::pair(5e-6, 3e6),
                                           {10e-6, 3e6},
                                           {15e-6, 3e6},
                                           {15e-6, 10e6},
                                           {15e-6, 20e6},
                                           {15e-6, 30e6}}) {
            const double error = scatter * (offset + softness * stress / 100e6 + gaussian(random) / 4);
            points.push_back(
                {specimen, specimen, slip, stress, true_aperture(slip, stress) * std::exp(error)});
        }
    }
    return points;
}

}  // namespace

TEST_CASE("exact points give their law back, and unloaded ones its hysteresis") {
    Random random(1);
    std::vector<LawPoint> points = made_up(1, 0, random);
    points.push_back({1, 1, 15e-6, 3e6, 0.8 * true_aperture(15e-6, 3e6), 0});
    const FractureLaw law = FractureLaw::fit(points).value();
    CHECK(law.initial_aperture().value / true_initial == Approx(1).epsilon(1e-5));
    CHECK(law.aperture_per_slip().value == Approx(true_per_slip).epsilon(1e-5));
    CHECK(law.closure_stress().value == Approx(true_closure).epsilon(1e-5));
    CHECK(law.hysteresis().value() == Approx(0.8).epsilon(1e-5));
    CHECK((law.form_fits() && !law.aperture(1e-5, 1e7).low));
    points.resize(3);
    CHECK(!FractureLaw::fit(points));
}

TEST_CASE("the intervals cover the true law 90 to 99 % of the time") {
    const std::int64_t specimens = GENERATE(3, 6);
    constexpr int studies = 300;
    Random random(2);
    std::array<int, 4> covered{};
    int called_bad = 0;
    for (int study = 0; study < studies; ++study) {
        const FractureLaw law = FractureLaw::fit(made_up(specimens, 0.1, random)).value();
        const std::array<std::pair<Uncertain, double>, 4> found{
            {{law.initial_aperture(), true_initial},
             {law.aperture_per_slip(), true_per_slip},
             {law.closure_stress(), true_closure},
             {law.aperture(12e-6, 15e6), true_aperture(12e-6, 15e6)}}};
        for (std::size_t k = 0; k < found.size(); ++k) {
            const auto& [interval, truth] = found[k];
            covered[k] += interval.low.value() <= truth && truth <= interval.high.value_or(HUGE_VAL) ? 1 : 0;
        }
        called_bad += law.form_fits() ? 0 : 1;
    }
    for (const int count : covered) {
        CAPTURE(specimens, count);
        CHECK((count >= 0.9 * studies && count <= 0.99 * studies));
    }
    CHECK(called_bad < 0.01 * studies);
}

TEST_CASE("a crack that collapses at one stress does not fit the form, and the law follows its points") {
    Random random(1);
    std::vector<LawPoint> points = made_up(2, 0, random);
    for (LawPoint& point : points) {
        point.hydraulic_aperture *= point.effective_stress > 25e6 ? 0.3 : 1;
    }
    const FractureLaw law = FractureLaw::fit(points).value();
    CHECK(!law.form_fits());
    for (const LawPoint& point : points) {
        CHECK(law.aperture(point.slip, point.effective_stress).value / point.hydraulic_aperture == Approx(1));
    }
}
