#include "lattice/tessellation.h"
#include "mechanics/volumetric_strain.h"
#include "unit/catch.h"
#include "unit/mechanics/rock.h"

using namespace mldpm;

namespace {

constexpr double edge_length = 30e-6;
const double normal_modulus = shale.normal_modulus;
constexpr double yield_strength = 100e6;
const double yield_strain = yield_strength / normal_modulus;

/// Takes a facet along a straight path, with its tetrahedron's strain a fixed share of its normal strain.
FacetState pressed(const Solid& solid, FacetState state, Vec3 strain, double volumetric_share = 1) {
    const Vec3 start = state.strain;
    for (int k = 1; k <= 200; ++k) {
        const Vec3 now = start + k / 200.0 * (strain - start);
        state = strained(solid, edge_length, state, now, volumetric_share * now.x);
    }
    return state;
}

/// In units of the yield strength, after a squeeze in units of the yield strain.
double pressure(const Solid& solid, double squeeze, double volumetric_share = 1,
                const FacetState& from = {}) {
    return -pressed(solid, from, {-squeeze * yield_strain, 0, 0}, volumetric_share).stress.x / yield_strength;
}

}  // namespace

TEST_CASE("a facet under hydrostatic strain is elastic, collapses linearly and then hardens exponentially") {
    CHECK(pressure(porous_shale(), 0.9) == Approx(0.9));
    CHECK(pressure(porous_shale(), 3) == Approx(1 + 0.4 * 2));
    CHECK(pressure(porous_shale(), 4) == Approx(2.2));
    CHECK(pressure(porous_shale(), 9) == Approx(2.2 * std::exp(0.4 * 5 / 2.2)));
    CHECK(pressure(shale, 9) == Approx(9));
}

TEST_CASE("deviatoric strain flattens the hardening") {
    // epsilon_N = -12 and epsilon_V = -3, so r_DV = 9 / 3.1.
    Solid solid = porous_shale();
    const double hardening = 0.1 + 0.3 / (1 + 5 * (9 / 3.1 - 1));
    CHECK(pressure(solid, 12, 0.25) == Approx(1 + hardening * 2));
    // Below the threshold, r_DV = 1 / 3.1 changes nothing.
    CHECK(pressure(solid, 4, 0.75) == Approx(1 + 0.4 * 2));
    // A tetrahedron that dilates does not harden its facets.
    CHECK(pressure(solid, 12, -0.25) == Approx(1));

    solid.volumetric_deviatoric_coupling = 0.1;
    CHECK(pressure(solid, 12, 0.25) == Approx(1 + hardening * (3 + 0.1 * 9 - 1)));
    // epsilon_V = 0.12, so r_DV = 12.12 / 0.1.
    CHECK(pressure(solid, 12, -0.01) == Approx(1 + (0.1 + 0.3 / (1 + 5 * 120.2)) * (1.212 - 0.12 - 1)));
}

TEST_CASE("without a final hardening and an offset, the hardening is that of 2011") {
    Solid solid = porous_shale();
    solid.final_hardening_ratio = solid.volumetric_strain_offset = 0;
    CHECK(pressure(solid, 12, 0.25) == Approx(1 + 0.4 / (1 + 5 * (3 - 1)) * 2));
    CHECK(pressure(solid, 12, 0) == Approx(1));
}

TEST_CASE("a compacted facet unloads with the densified modulus, and opens no crack while it is closed") {
    Solid solid = porous_shale();
    solid.densification_ratio = 2;
    const FacetState compacted = pressed(solid, {}, {-4 * yield_strain, 0, 0});
    CHECK(pressure(solid, 3.5, 1, compacted) == Approx(2.2 - 2 * 0.5));
    CHECK(pressure(solid, 3, 1, compacted) == Approx(1 - 0.4));
    CHECK(pressure(solid, 1, 1, compacted) == 0);
    CHECK(crack_opening(solid, edge_length, pressed(solid, {}, {-40 * yield_strain, 0, 0})) == 0);
    CHECK(pressed(solid, compacted, {1e-5, 0, 0}).stress.x == Approx(normal_modulus * 1e-5));
}

TEST_CASE("friction fades from its initial to its asymptotic value") {
    Solid solid = shale;
    solid.transitional_stress = 200e6;
    solid.asymptotic_friction = 0.05;
    const auto strength = [&](double normal_stress) {
        const double strain = normal_stress / normal_modulus;
        return pressed(solid, pressed(solid, {}, {strain, 0, 0}), {strain, 0.1, 0}).stress.y;
    };
    CHECK(strength(-200e6) == Approx(24e6 + 0.13 * 200e6 * (1 - std::exp(-1)) + 0.05 * 200e6));
    CHECK((strength(-1e3) - strength(0)) / 1e3 == Approx(0.18));
    CHECK((strength(-5e9) - strength(-4e9)) / 1e9 == Approx(0.05));
}

TEST_CASE("the volumetric strain is a third of the change of volume, in any order of the corners") {
    std::array<Vec3, 4> corners{{{0, 0, 0}, {2, 0, 1}, {0.5, 3, 0}, {1, 1, 4}}};
    if (GENERATE(false, true)) {
        std::swap(corners[0], corners[1]);
    }
    std::array<Vec3, 4> stretched, turned;
    for (std::size_t k = 0; k < 4; ++k) {
        const Vec3 x = corners[k];
        stretched[k] = {7 - 0.1 * x.x + 0.3 * x.y, -0.2 * x.y, 0.06 * x.z};
        turned[k] = Vec3{-x.y, x.x, x.z} - x;
    }
    CHECK(volumetric_strain(corners, stretched, Kinematics::small_strain) == Approx(-0.08));
    CHECK(volumetric_strain(corners, stretched, Kinematics::corotational) ==
          Approx((0.9 * 0.8 * 1.06 - 1) / 3));
    CHECK(volumetric_strain(corners, turned, Kinematics::corotational) == Approx(0).margin(1e-15));
}

TEST_CASE("a compacted lattice gives back its elastic energy, and its stretch is its whole loss of volume") {
    const Mesh mesh = scaled(shaken_cube(2, 1), edge_length);
    Solid solid = porous_shale();
    solid.densification_ratio = 2;
    KernelLattice kernel(mesh, uniform(mesh, solid), Kinematics::small_strain);
    const auto squeeze = [&](double by) {
        std::vector<Freedoms> step;
        for (const Vec3 node : mesh.nodes) {
            step.push_back({-by / 400 * yield_strain * node, {}});
        }
        for (int k = 0; k < 400; ++k) {
            kernel.deform(step);
        }
    };
    squeeze(4);
    std::vector<float> swelling(mesh.tets.size() * facets_per_tet), opening = swelling;
    const double stored = kernel.lattice.read({.opening = opening.data(), .swelling = swelling.data()});
    const double unit = 3 * mesh_volume(mesh) * yield_strength * yield_strain;
    CHECK(stored / unit == Approx(0.5 + (1 + 2.2) / 2 * 0.6).epsilon(1e-4));
    CHECK(kernel.work.internal / unit == Approx(0.5 + (1 + 2.2) / 2 * 3).epsilon(1e-4));

    double volume_change = 0;
    for (std::size_t k = 0; k < swelling.size(); ++k) {
        volume_change += swelling[k];
    }
    CHECK(volume_change / mesh_volume(mesh) == Approx(-3 * 4 * yield_strain).epsilon(1e-4));
    CHECK(std::ranges::max(opening) == 0);

    const double loaded = kernel.work.internal;
    squeeze(-2);
    CHECK((loaded - kernel.work.internal) / stored == Approx(1).epsilon(1e-3));
    CHECK(kernel.lattice.read({}) < 1e-9 * stored);
}
