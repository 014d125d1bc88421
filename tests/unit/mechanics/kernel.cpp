#include <numbers>

#include "core/error.h"
#include "lattice/tessellation.h"
#include "unit/catch.h"
#include "unit/mechanics/rock.h"

using namespace mldpm;

namespace {

constexpr double cell_width = 30e-6;

Vec3 random_vector(Random& random, double size) {
    return {random.uniform(-size, size), random.uniform(-size, size), random.uniform(-size, size)};
}

/// The root mean square of the differences, over that of `expected`.
double misfit(std::span<const Freedoms> forces, std::span<const Freedoms> expected, Vec3 Freedoms::*part) {
    double apart = 0, size = 0;
    for (std::size_t node = 0; node < forces.size(); ++node) {
        const Vec3 difference = forces[node].*part - expected[node].*part;
        apart += dot(difference, difference);
        size += dot(expected[node].*part, expected[node].*part);
    }
    return std::sqrt(apart / size);
}

/// The largest normal stress, from the kernel's own fields.
double largest_normal_stress(const KernelLattice& kernel, const ReferenceLattice& reference) {
    std::vector<float> swelling(reference.facets().size());
    kernel.lattice.read({.swelling = swelling.data()});
    double largest = 0;
    for (std::size_t k = 0; k < swelling.size(); ++k) {
        largest = std::max(largest, shale.normal_modulus * std::abs(swelling[k]) /
                                        (reference.facets()[k].area * reference.facets()[k].length));
    }
    return largest;
}

void check_fields(const KernelLattice& kernel, const ReferenceLattice& reference, double motion) {
    std::vector<float> opening(reference.facets().size()), slip(opening.size());
    const double energy = kernel.lattice.read({.opening = opening.data(), .slip = slip.data()});
    double expected_energy = 0, apart = 0;
    for (std::size_t k = 0; k < opening.size(); ++k) {
        const auto& facet = reference.facets()[k];
        const Solid& solid = kernel.lattice.rock().materials[facet.material].solid;
        const Vec3 stress = facet.state.stress;
        expected_energy +=
            facet.area * facet.length / (2 * solid.normal_modulus) *
            (stress.x * stress.x + (stress.y * stress.y + stress.z * stress.z) / solid.shear_coupling);
        if (const double yield = solid.compressive_yield_strength.value_or(HUGE_VAL); - stress.x > yield) {
            expected_energy += facet.area * facet.length / (2 * solid.normal_modulus) *
                               (stress.x * stress.x - yield * yield) * (1 / solid.densification_ratio - 1);
        }
        apart += std::abs(opening[k] - crack_opening(solid, facet.length, facet.state)) +
                 std::abs(slip[k] - crack_slip(solid, facet.length, facet.state));
    }
    CHECK(energy / expected_energy == Approx(1).epsilon(1e-4));
    CHECK(apart / static_cast<double>(opening.size()) < 1e-4 * motion);
}

/// Slanted layers that differ from the host in every constant.
Rock layered_shale(const Mesh& mesh) {
    Case layered;
    layered.solid = shale;
    layered.pores.biot_coefficient = 0.6;
    layered.bedding.push_back(
        {30, 20, 3 * cell_width, cell_width, 0, {60e9, 0.25, 3e6, 8e6, 2e-3, 0.4, 0.3, 2000}, {0.9}});
    return rock_of(layered, mesh, find_edges(mesh));
}

/// Every term of compaction in the host, and layers with no compaction, with the 2011 form of it, and with
/// friction that fades only at an enormous pressure.
Rock compacting_shale(const Mesh& mesh) {
    Case layered;
    layered.solid = porous_shale();
    layered.solid.volumetric_deviatoric_coupling = 0.1;
    layered.solid.densification_ratio = 1.5;
    layered.solid.transitional_stress = 150e6;
    layered.solid.asymptotic_friction = 0.03;
    layered.pores.biot_coefficient = 0.6;
    Solid original = porous_shale();
    original.tensile_strength = 5e6;
    original.final_hardening_ratio = original.volumetric_strain_offset = 0;
    Solid rough = shale;
    rough.transitional_stress = 1e15;
    layered.bedding = {{30, 20, 4 * cell_width, 0.1 * cell_width, 0, shale, {0.9}},
                       {80, 100, 4 * cell_width, 0.1 * cell_width, 0, original, {0.9}},
                       {80, 200, 4 * cell_width, 0.1 * cell_width, cell_width, rough, {0.9}}};
    return rock_of(layered, mesh, find_edges(mesh));
}

}  // namespace

TEST_CASE("the kernel follows the reference along random load paths, on vectors and on a double") {
    std::vector<std::string> sets = kernel::instruction_sets();
    sets.emplace_back("plain");
    const std::string set = GENERATE_COPY(from_range(sets));
    const Kinematics kinematics = GENERATE(Kinematics::corotational, Kinematics::small_strain);
    // From elastic to slips of a tenth of a cell. The largest mesh has several chunks.
    const auto [side, step_size, steps] = GENERATE(table<int, double, int>(
        {{3, 1e-11, 30}, {3, 3e-10, 120}, {3, 3e-9, 120}, {3, 1e-7, 60}, {8, 3e-9, 4}}));
    CAPTURE(set, kinematics, step_size);
    kernel::use_instruction_set(set == "plain" ? sets.front() : set);

    const Mesh mesh = scaled(shaken_cube(side, 1), cell_width);
    const std::array rocks{uniform(mesh, shale, {.biot_coefficient = 0.6}), layered_shale(mesh),
                           compacting_shale(mesh)};
    const std::size_t which = GENERATE(0, 1, 2);
    CAPTURE(which);
    const Rock& rock = rocks.at(which);
    ReferenceLattice reference(mesh, rock, kinematics);
    KernelLattice kernel(mesh, rock, kinematics, set == "plain" ? LawCode::plain : LawCode::vectorised);
    Random random(2);
    std::vector<double> pressure(mesh.tets.size());
    std::ranges::generate(pressure, [&] { return random.uniform(0, 1e6); });
    kernel.lattice.set_pore_pressure(pressure);

    std::vector<Freedoms> increment(mesh.nodes.size());
    double worst = 0;
    for (int step = 0; step < steps; ++step) {
        for (Freedoms& node : increment) {
            if (step % 15 == 0) {
                node = {random_vector(random, step_size), random_vector(random, step_size / cell_width)};
            }
        }
        const std::vector<Freedoms> expected = reference.deform(increment, pressure);
        const std::vector<Freedoms> forces = kernel.deform(increment);
        worst = std::max({worst, misfit(forces, expected, &Freedoms::linear),
                          misfit(forces, expected, &Freedoms::angular)});
    }
    CHECK(worst < 1e-4);
    check_fields(kernel, reference, step_size * steps);
    kernel::use_instruction_set(kernel::instruction_sets().front());
}

TEST_CASE("the vector kernel dissipates the fracture energy of every facet that it opens") {
    const Mesh mesh = scaled(regular_tet(0.5), cell_width);
    KernelLattice kernel(mesh, uniform(mesh, shale), Kinematics::corotational);
    std::vector<Freedoms> swelling;
    for (const Vec3 node : mesh.nodes) {
        swelling.push_back({2e-6 * node, {}});
    }
    for (int step = 0; step < 5000; ++step) {
        kernel.deform(swelling);
    }
    double area = 0;
    for (const Facet& facet : tet_facets(mesh, 0)) {
        area += facet.area;
    }
    const double fracture_energy = shale.characteristic_length * shale.tensile_strength *
                                   shale.tensile_strength / (2 * shale.normal_modulus);
    CHECK(kernel.work.internal / area == Approx(fracture_energy).epsilon(1e-3));
}

TEST_CASE("a small rigid motion gives no stress with small strains") {
    const Mesh mesh = scaled(shaken_cube(3, 1), cell_width);
    const Vec3 turn{1e-4, -2e-4, 1.5e-4};
    std::vector<Freedoms> motion;
    for (const Vec3 node : mesh.nodes) {
        motion.push_back({Vec3{1e-8, 2e-8, -1e-8} + cross(turn, node), turn});
    }
    ReferenceLattice reference(mesh, uniform(mesh, shale), Kinematics::small_strain);
    KernelLattice kernel(mesh, uniform(mesh, shale), Kinematics::small_strain);
    reference.deform(motion, {});
    kernel.deform(motion);
    CHECK(largest_stress(reference) < 1e-12 * shale.tensile_strength);
    CHECK(largest_normal_stress(kernel, reference) < 1e-5 * shale.tensile_strength);
}

TEST_CASE("a quarter turn gives no stress in the corotational frame") {
    const std::string set = GENERATE(from_range(kernel::instruction_sets()));
    kernel::use_instruction_set(set);
    const Mesh mesh = scaled(shaken_cube(3, 1), cell_width);
    const Vec3 axis = unit({1, 2, 3});
    const double angle = std::numbers::pi / 2 / 1000;
    ReferenceLattice reference(mesh, uniform(mesh, shale), Kinematics::corotational);
    KernelLattice kernel(mesh, uniform(mesh, shale), Kinematics::corotational);
    std::vector<Vec3> nodes = mesh.nodes;
    std::vector<Freedoms> motion(nodes.size());
    for (int step = 0; step < 1000; ++step) {
        for (std::size_t k = 0; k < nodes.size(); ++k) {
            const Vec3 across = cross(axis, nodes[k]);
            motion[k] = {std::sin(angle) * across + (1 - std::cos(angle)) * cross(axis, across),
                         angle * axis};
            nodes[k] += motion[k].linear;
        }
        reference.deform(motion, {});
        kernel.deform(motion);
    }
    CHECK(largest_stress(reference) < 0.001 * shale.tensile_strength);
    CHECK(largest_normal_stress(kernel, reference) < 0.01 * shale.tensile_strength);
    // The energy also holds the shear stresses: all facets at 1 % of the strength would store this much.
    const double stress = 0.01 * shale.tensile_strength;
    CHECK(kernel.lattice.read({}) < 1.5 * mesh_volume(mesh) * stress * stress / shale.normal_modulus);
    kernel::use_instruction_set(kernel::instruction_sets().front());
}

TEST_CASE("rounding opens no crack in an elastic lattice") {
    const Mesh mesh = scaled(shaken_cube(3, 1), cell_width);
    KernelLattice kernel(mesh, uniform(mesh, shale), Kinematics::corotational);
    Random random(3);
    std::vector<Freedoms> increment(mesh.nodes.size());
    for (int step = 0; step < 100; ++step) {
        for (Freedoms& node : increment) {
            node = {random_vector(random, 3e-11), random_vector(random, 1e-6)};
        }
        kernel.deform(increment);
    }
    std::vector<float> opening(mesh.tets.size() * facets_per_tet), slip = opening;
    kernel.lattice.read({.opening = opening.data(), .slip = slip.data()});
    CHECK(std::ranges::max(opening) == 0);
    CHECK(std::ranges::max(slip) < 1e-7 * 3e-9);
}

TEST_CASE("an edge that would snap back is refused, with both lengths") {
    const Mesh mesh = scaled(regular_tet(0.5), 1e-3);
    CHECK_THROWS_WITH(KernelLattice(mesh, uniform(mesh, shale), Kinematics::corotational),
                      Catch::Matchers::Matches("[^]*2.828 mm[^]*characteristic_length = 1 mm[^]*"));
    CHECK_THROWS_AS(kernel::use_instruction_set("abacus"), InputError);
}

TEST_CASE("with damage, an open crack pushes with its whole pressure and an intact facet with b times it") {
    const Mesh mesh = scaled(regular_tet(0.5), cell_width);
    const Rock rock = uniform(mesh, shale, {.biot_coefficient = 0.6, .biot_law = BiotLaw::damage});
    const auto [strain, biot] =
        GENERATE(table<double, double>({{-1e-3, 0.6}, {5e-5, 0.6}, {0.1, 1}, {5e-4, 0}}));
    KernelLattice kernel(mesh, rock, Kinematics::small_strain);
    ReferenceLattice reference(mesh, rock, Kinematics::small_strain);
    std::vector<Freedoms> swelling;
    for (const Vec3 node : mesh.nodes) {
        swelling.push_back({strain * node, {}});
    }
    const std::vector<Freedoms> rest(4);
    const std::vector pressure{50e6};
    const Vec3 dry = kernel.deform(swelling)[0].linear;
    kernel.lattice.set_pore_pressure(pressure);
    const Vec3 wet = kernel.deform(rest)[0].linear;
    CHECK(norm(wet - reference.deform(swelling, pressure)[0].linear) < 1e-4 * norm(wet));

    // A whole pressure pushes a corner with a third of the opposite face. One that softens is in between.
    const double share = norm(wet - dry) / (pressure[0] * norm(face_vector(mesh, 0, 0)) / 3);
    CHECK((biot > 0 ? share == Approx(biot).epsilon(1e-5) : share > 0.65 && share < 0.99));
}

TEST_CASE("a lazy lattice is exact while it is elastic, and stays near the reference as it cracks") {
    const Kinematics kinematics = GENERATE(Kinematics::corotational, Kinematics::small_strain);
    const auto [step_size, allowed] = GENERATE(table<double, double>({{1e-12, 1e-4}, {2e-11, 0.02}}));
    CAPTURE(kinematics, step_size);
    const Mesh mesh = scaled(shaken_cube(4, 1), cell_width);
    ReferenceLattice reference(mesh, layered_shale(mesh), kinematics);
    KernelLattice kernel(mesh, layered_shale(mesh), kinematics);
    kernel.lattice.make_lazy(0.02);
    Random random(3);
    std::vector<Freedoms> increment(mesh.nodes.size());
    for (Freedoms& node : increment) {
        node = {random_vector(random, step_size), random_vector(random, step_size / cell_width)};
    }
    double worst = 0;
    for (int step = 0; step < 200; ++step) {
        const std::vector<Freedoms> expected = reference.deform(increment, {});
        const std::vector<Freedoms> forces = kernel.deform(increment);
        worst = std::max({worst, misfit(forces, expected, &Freedoms::linear),
                          misfit(forces, expected, &Freedoms::angular)});
    }
    CHECK(worst < allowed);
    const bool has_cracked = std::ranges::any_of(reference.facets(), [&](const auto& facet) {
        return crack_opening(kernel.lattice.rock().materials[facet.material].solid, facet.length,
                             facet.state) > 1e-12;
    });
    CHECK(has_cracked == (allowed > 1e-3));
}
