#include <rapidcheck.h>

#include <numbers>

#include "unit/catch.h"
#include "unit/mechanics/rock.h"

using namespace mldpm;

namespace {

constexpr double span = 30e-6;
const double first_yield = shale.tensile_strength / shale.normal_modulus;

FacetState loaded(FacetState state, Vec3 strain, int steps = 200) {
    const Vec3 start = state.strain;
    for (int k = 1; k <= steps; ++k) {
        state = strained(shale, span, state, start + (static_cast<double>(k) / steps) * (strain - start));
    }
    return state;
}

}  // namespace

TEST_CASE("a facet pulled apart dissipates its fracture energy") {
    const double edge = GENERATE(10e-6, 60e-6, 500e-6);
    const double fracture_energy = shale.characteristic_length * shale.tensile_strength * first_yield / 2;
    FacetState state;
    double work = 0, peak = 0;
    for (int k = 1; k <= 20000; ++k) {
        const FacetState next = strained(shale, edge, state, {k * 4e-4 * first_yield * 1e-3 / edge, 0, 0});
        work += edge * (state.stress.x + next.stress.x) / 2 * (next.strain.x - state.strain.x);
        peak = std::max(peak, next.stress.x);
        state = next;
    }
    CHECK(work == Approx(fracture_energy).epsilon(1e-4));
    CHECK(peak == Approx(shale.tensile_strength).epsilon(1e-3));
}

TEST_CASE("a facet in pure shear yields at the shear strength, open or closed") {
    const double normal = GENERATE(0.0, 1e-40);
    const FacetState state = loaded({}, {normal, 30 * first_yield, 40 * first_yield});
    CHECK(norm(state.stress) == Approx(shale.shear_strength).epsilon(1e-6));
    CHECK(state.stress.y / state.stress.z == Approx(0.75));
}

TEST_CASE("a closed facet slips on the Mohr-Coulomb line, and unloads elastically") {
    const FacetState slipped = loaded(loaded({}, {-1e-3, 0, 0}), {-1e-3, 1e-2, 0});
    const double limit = shale.shear_strength + shale.friction * shale.normal_modulus * 1e-3;
    const double shear_modulus = shale.shear_coupling * shale.normal_modulus;
    CHECK(slipped.stress.y == Approx(limit));
    CHECK(crack_slip(shale, span, slipped) == Approx(span * (1e-2 - limit / shear_modulus)));
    CHECK(crack_opening(shale, span, slipped) < 1e-20);
    CHECK(loaded(slipped, {-1e-3, 0.9e-2, 0}).stress.y == Approx(limit - shear_modulus * 1e-3));
}

TEST_CASE("the strength limit is the paper's parabola") {
    const double omega = GENERATE(0.0, 0.3, 0.9, 1.5);
    const double term = shale.shear_coupling * std::pow(std::cos(omega), 2) / 4;
    const double root = (-std::sin(omega) + std::sqrt(std::pow(std::sin(omega), 2) + 4 * term)) / (2 * term);
    CHECK(strength_limit(shale, omega) == Approx(shale.tensile_strength * root).epsilon(1e-9));
    CHECK(strength_limit(shale, std::numbers::pi / 2) == Approx(shale.tensile_strength));
}

TEST_CASE("no strain path takes a facet beyond its strength") {
    CHECK(rc::check([](std::uint64_t seed) {
        Random random(seed);
        FacetState state;
        for (int k = 0; k < 200; ++k) {
            const double size = first_yield * std::pow(10, random.uniform(-2, 2));
            const Vec3 step{random.uniform(-1, 1), random.uniform(-3, 3), random.uniform(-3, 3)};
            state = strained(shale, span, state, state.strain + size * step);
            const double normal = state.stress.x / shale.tensile_strength;
            const double shear = std::hypot(state.stress.y, state.stress.z) / shale.shear_strength;
            if (state.strain.x > 0) {
                RC_ASSERT(normal >= 0);
                RC_ASSERT(normal + shear * shear <= 1 + 1e-9);
            } else {
                RC_ASSERT(shear <= 1 - shale.friction * state.stress.x / shale.shear_strength + 1e-9);
            }
            RC_ASSERT(crack_opening(shale, span, state) >= 0);
        }
    }));
}
