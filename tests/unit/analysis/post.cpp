#include "analysis/post.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "core/error.h"
#include "laboratory/kinds.h"
#include "unit/catch.h"

using namespace mldpm;

namespace {

constexpr double height = 2e-3;
constexpr double area = 4e-6;
constexpr double modulus = 50e9;
constexpr double axial_stiffness = modulus * area / height;
constexpr double yield = 10e-6;

/// A bar that is linear up to `yield`, whose slope then changes by the factor `hardening`. It has a row every
/// micrometre. `sign` is 1 in tension and -1 in compression.
RunResult bilinear_bar(double hardening, double sign = 1, double kinetic_share = 0) {
    const auto force = [=](double u) {
        return axial_stiffness * (u <= yield ? u : yield + hardening * (u - yield));
    };
    const auto stored = [=](double u) { return force(u) * force(u) / (2 * axial_stiffness); };
    const auto work = [=](double u) {
        const double elastic = std::min(u, yield);
        return force(elastic) * elastic / 2 + (force(elastic) + force(u)) * (u - elastic) / 2;
    };
    RunResult run;
    const auto add = [&](const char* name, const std::function<double(double)>& value) {
        Column column{name, "", {}};
        for (int row = 0; row <= 24; ++row) {
            column.values.push_back(value(row * 1e-6));
        }
        run.history.columns.push_back(column);
    };
    add("time", [](double u) { return u * 1e8; });
    add("displacement", [](double u) { return u; });
    add("force", force);
    add("aperture", [](double u) { return u / 2; });
    add("inflow", [](double u) { return 7e-6 * u; });
    add("outflow", [](double u) { return 3e-6 * u; });
    add("mean_pressure", [](double) { return 1e6; });
    add("axial_strain", [=](double u) { return sign * u / height; });
    add("lateral_strain", [=](double u) { return -sign * (0.2 * u + std::max(0.0, u - yield)) / height; });
    add("elastic_energy", stored);
    add("kinetic_energy", [=](double u) { return kinetic_share * stored(u); });
    add("dissipated_energy", [=](double u) { return work(u) - stored(u); });
    add("stage", [](double) { return 1; });
    add("effective_confinement", [](double) { return 2.8e6; });
    add("inlet_pressure", [](double) { return 1.5e6; });
    add("outlet_pressure", [](double) { return 0.5e6; });
    run.summary.height = height;
    run.summary.loaded_area = area;
    run.summary.flow_area = 3e-6;
    return run;
}

Case of_kind(const std::string& kind) {
    return resolve(parse_assignment("test.kind=" + kind));
}

PostResult post_with_traits(const Case& resolved, RunResult run) {
    run.summary.traits = find_kind(resolved.test.kind)->traits;
    return post_process(resolved, run);
}

}  // namespace

TEST_CASE("the peak of a softening bar is its yield point") {
    const PostSummary summary = post_with_traits(resolve({}), bilinear_bar(-0.5)).summary;
    CHECK(summary.peak_force == Approx(1000));
    CHECK(summary.peak_stress == Approx(250e6));
    CHECK(summary.peak_displacement == Approx(yield));
    CHECK(summary.peak_passed);
    CHECK_FALSE(summary.youngs_modulus);
}

TEST_CASE("a bar that hardens or barely dips has not passed its peak") {
    CHECK_FALSE(post_with_traits(resolve({}), bilinear_bar(GENERATE(0.3, -0.001))).summary.peak_passed);
}

TEST_CASE("the apparent permeability follows Darcy's law with the downstream discharge") {
    Case resolved = resolve({});
    resolved.fluid.viscosity = 1e-3;
    resolved.test.sample_at = {{16e-6}};
    resolved.fluid.bulk_modulus = 1e6;
    // 4.8e-11 m3/s * 1e-3 Pa s * 2e-3 m / (3e-6 m2 * 1e6 Pa), of a fluid twice as dense at the mean pressure
    CHECK(post_with_traits(resolved, bilinear_bar(0)).summary.samples.at(0).apparent_permeability.value() /
              1.6e-17 ==
          Approx(1));
}

TEST_CASE("there is no apparent permeability without water driven through the specimen") {
    Case resolved = resolve({});
    RunResult run = bilinear_bar(0);
    SECTION("dry") {
        resolved.test.drainage = Drainage::dry;
    }
    SECTION("undrained") {
        resolved.test.drainage = Drainage::undrained;
    }
    SECTION("no pressure drop") {
        std::ranges::find(run.history.columns, "inlet_pressure", &Column::name)->values =
            run.history["outlet_pressure"];
    }
    const PostResult post = post_with_traits(resolved, run);
    CHECK_FALSE(post.curves.has("apparent_permeability"));
    CHECK_FALSE(post.summary.samples.at(0).apparent_permeability);
}

TEST_CASE("samples are interpolated, and one beyond the end is left out with a warning") {
    Case resolved = resolve({});
    resolved.test.sample_at = {{2.25e-6, 24e-6 * (1 + 1e-9), 25e-6}};
    const PostResult post = post_with_traits(resolved, bilinear_bar(-0.5));
    REQUIRE(post.summary.samples.size() == 2);
    CHECK(post.summary.samples[0].force == Approx(225));
    CHECK(post.summary.samples[0].aperture == Approx(1.125e-6));
    CHECK(post.summary.samples[1].force == Approx(300));
    REQUIRE(post.warnings.size() == 1);
    CHECK(post.warnings[0].find("25 um") != std::string::npos);
}

TEST_CASE("the elastic constants come from the linear part alone") {
    const double sign = GENERATE(1.0, -1.0);
    const double hardening = GENERATE(-0.5, 0.3, 0.9);
    const PostSummary summary =
        post_with_traits(of_kind(sign > 0 ? "tension" : "compression"), bilinear_bar(hardening, sign))
            .summary;
    CHECK(summary.youngs_modulus.value() == Approx(modulus).epsilon(1e-12));
    CHECK(summary.poissons_ratio.value() == Approx(0.2).epsilon(1e-12));
}

TEST_CASE("elastic constants of a bar that rings come with a warning") {
    Case resolved = of_kind("tension");
    resolved.test.sample_at.reset();
    CHECK(post_with_traits(resolved, bilinear_bar(0, 1, 0.005)).warnings.empty());
    CHECK(post_with_traits(resolved, bilinear_bar(0, 1, 0.04)).warnings.at(0).find("is 4 %") !=
          std::string::npos);
}

TEST_CASE("a history too coarse to show a linear part gives no elastic constants") {
    RunResult run = bilinear_bar(0.3);
    for (Column& column : run.history.columns) {
        column.values = {column.values.front(), column.values.back()};
    }
    Case resolved = of_kind("tension");
    resolved.test.sample_at.reset();
    const PostResult post = post_with_traits(resolved, run);
    CHECK_FALSE(post.summary.youngs_modulus);
    CHECK(post.warnings.size() == 1);
}

TEST_CASE("a run that cannot be used is refused") {
    RunResult run = bilinear_bar(0);
    SECTION("no rows") {
        for (Column& column : run.history.columns) {
            column.values.clear();
        }
    }
    SECTION("a value that is not finite") {
        run.history.columns[2].values[5] = std::numeric_limits<double>::quiet_NaN();
    }
    SECTION("a short column") {
        run.history.columns[2].values.pop_back();
    }
    SECTION("no area") {
        run.summary.loaded_area = 0;
    }
    CHECK_THROWS_AS(post_with_traits(resolve({}), run), InputError);
}

TEST_CASE("a force that falls while the end draws back is no softening") {
    RunResult run = bilinear_bar(1);
    for (Column& column : run.history.columns) {
        for (std::size_t row = 13; row < 25 && column.name != "time"; ++row) {
            column.values[row] = column.values[24 - row];
        }
    }
    std::vector<double>& stage = std::ranges::find(run.history.columns, "stage", &Column::name)->values;
    std::fill(stage.begin() + 13, stage.end(), 2);

    const PostSummary summary = post_with_traits(resolve({}), run).summary;
    CHECK_FALSE(summary.peak_passed);
    REQUIRE(summary.stages.size() == 2);
    CHECK(summary.stages[0].stress == Approx(modulus * 12e-6 / height));
    CHECK(summary.stages[0].time == Approx(1200));
    CHECK(summary.stages[1].displacement == 0);
    CHECK(summary.last.force == 0);
}

TEST_CASE("a stress that still falls is no residual one") {
    // The stress falls from the peak to `level` at once, and then by `trend` of the peak over the last
    // quarter.
    const auto residual = [](double level, double trend) {
        RunResult run = bilinear_bar(0);
        const double peak = axial_stiffness * yield;
        for (Column& column : run.history.columns) {
            for (int row = 11; column.name == "force" && row <= 24; ++row) {
                column.values[row] = peak * (level - trend * (row - 22.25) / 3.5);
            }
        }
        return post_with_traits(of_kind("compression"), run).summary.residual_stress.value_or(-1) * area /
               peak;
    };
    CHECK(residual(0.3, 0.02) == Approx(0.3));
    CHECK(residual(0.3, 0.05) < 0);
}

TEST_CASE("a shoulder just past the peak is no residual stress") {
    // The stress drops by a tenth after the given row, of 24 that are 1 um apart, and then holds.
    const auto has_residual = [](const char* kind, int peak_row) {
        RunResult run = bilinear_bar(0);
        for (Column& column : run.history.columns) {
            for (int row = 0; column.name == "force" && row <= 24; ++row) {
                column.values[row] = row <= peak_row ? 1000.0 * row / peak_row : 900;
            }
        }
        return post_with_traits(of_kind(kind), run).summary.residual_stress.has_value();
    };
    CHECK(has_residual("compression", 11));
    CHECK_FALSE(has_residual("compression", 13));
    // The smallest grain is 15 um across.
    CHECK(has_residual("direct-shear", 8));
    CHECK_FALSE(has_residual("direct-shear", 10));
}
