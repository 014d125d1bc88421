#include "mechanics/body.h"

#include <numeric>

#include "mechanics/critical_step.h"
#include "unit/catch.h"
#include "unit/mechanics/rock.h"

using namespace mldpm;

namespace {

constexpr double cell = 30e-6;

/// A cube that a pressure on one cell shakes, with true masses and a share of the critical step.
Body shaken_body(const Mesh& mesh, double share_of_critical) {
    const Edges edges = find_edges(mesh);
    Solid elastic = shale;
    elastic.tensile_strength = elastic.shear_strength = 1e15;
    FacetLattice lattice(mesh, edges, uniform(mesh, elastic), Kinematics::small_strain);
    const std::vector<CellDiagonal> masses = true_masses(mesh, find_edges(mesh), uniform(mesh, shale));
    const std::vector<double> springs(mesh.nodes.size());
    const double step = share_of_critical * critical_step(lattice, masses, springs, 1);
    Body body(mesh, std::move(lattice), springs, DebrisFinder(mesh, edges, 1));
    Boundary boundary;
    boundary.pressures.push_back({{{5, 1, 2}}});
    body.set_conditions(boundary, {masses, step, 0});
    return body;
}

void advance(Body& body, int steps, double pressure = 1e6) {
    for (int step = 0; step < steps && !body.diverged_cell(); ++step) {
        body.deform(0, false);
        body.load({pressure});
    }
}

}  // namespace

TEST_CASE("the cells' masses add up to the specimen's") {
    const Mesh mesh = shaken_cube(3, 1);
    const std::vector<CellDiagonal> masses = true_masses(mesh, find_edges(mesh), uniform(mesh, shale));
    const double total = std::accumulate(masses.begin(), masses.end(), 0.0,
                                         [](double sum, CellDiagonal mass) { return sum + mass.linear; });
    CHECK(total == Approx(27 * 2500).epsilon(1e-12));
}

TEST_CASE("the critical step is where stability ends") {
    const Mesh mesh = scaled(shaken_cube(4, 1), cell);
    Body stable = shaken_body(mesh, 0.99);
    advance(stable, 3000);
    CHECK_FALSE(stable.diverged_cell());
    CHECK((stable.kinetic_energy() + stable.lattice().elastic_energy()) / stable.work().external ==
          Approx(1).epsilon(0.01));

    Body unstable = shaken_body(mesh, 1.01);
    advance(unstable, 3000);
    CHECK((unstable.diverged_cell() || unstable.kinetic_energy() > 1e6 * stable.kinetic_energy()));
}

TEST_CASE("with the cells' stiffest motions as masses, no frequency exceeds the root of 2") {
    const Mesh mesh = scaled(shaken_cube(4, GENERATE(1, 2, 3)), cell);
    const Edges edges = find_edges(mesh);
    FacetLattice lattice(mesh, edges, uniform(mesh, shale), Kinematics::small_strain);
    const std::vector<CellDiagonal> masses = cell_stiffnesses(mesh, edges, lattice.rock()).bound;
    const double frequency = 2 / critical_step(lattice, masses, std::vector<double>(masses.size()), 1);
    CHECK(frequency < std::sqrt(2));
    CHECK(frequency > 1);  // that of each cell alone
}

TEST_CASE("trapped water adds three times its modulus to the facets' in a uniform expansion") {
    const Mesh mesh = scaled(shaken_cube(3, 1), cell);
    FacetLattice lattice(mesh, find_edges(mesh), uniform(mesh, shale), Kinematics::small_strain);
    std::vector<NodeRecord> motion, forces(mesh.nodes.size());
    for (const Vec3 node : mesh.nodes) {
        motion.push_back(make_record(1e-8 / lattice.units().length * node, {}));
    }
    const auto work_with = [&](double water_modulus) {
        lattice.probe(motion, forces, water_modulus);
        return std::transform_reduce(motion.begin(), motion.end(), forces.begin(), 0.0, std::plus(),
                                     [](const NodeRecord& step, const NodeRecord& force) {
                                         return dot(step.linear(), force.linear());
                                     });
    };
    const double wet = work_with(shale.normal_modulus / 2);
    CHECK(wet / work_with(0) == Approx(2.5).epsilon(1e-4));
}

TEST_CASE("the critical step is no longer than that of a lattice with the densified modulus") {
    const Mesh mesh = scaled(shaken_cube(3, 1), cell);
    const auto step_of = [&](const Solid& solid) {
        FacetLattice lattice(mesh, find_edges(mesh), uniform(mesh, solid), Kinematics::small_strain);
        return critical_step(lattice, true_masses(mesh, find_edges(mesh), uniform(mesh, solid)),
                             std::vector<double>(mesh.nodes.size()), 1);
    };
    Solid porous = porous_shale();
    CHECK(step_of(porous) == step_of(shale));
    porous.densification_ratio = 3;
    Solid dense = shale;
    dense.normal_modulus *= 3;
    dense.shear_coupling /= 3;
    CHECK(step_of(porous) <= step_of(dense));
    CHECK(step_of(porous) > 0.7 * step_of(dense));
}

TEST_CASE("a force that is not finite is traced to its cell") {
    const Mesh mesh = scaled(shaken_cube(2, 1), cell);
    Body body = shaken_body(mesh, 0.9);
    advance(body, 1, NAN);
    CHECK(body.diverged_cell() == mesh.nodes[5]);
}

TEST_CASE("a platen pushes, sticks, slips and lets go") {
    const Platen platen{0.2, 0.15}, glued{0, 0, true};
    const Vec3 down{0, 0, -1};
    const PlatenContact stuck = touch(platen, down, 10, {}, {0.19, 0, 0}, 1);
    CHECK(stuck.force == Vec3{-1.9, 0, -10});
    const PlatenContact slipping = touch(platen, down, 10, stuck, {0.02, 0, 0}, 1);
    CHECK(slipping.force.x == Approx(-1.5));
    CHECK(touch(platen, down, 10, slipping, {0.01, 0, 0}, 1).force.x == Approx(-1.5));
    CHECK(touch(platen, down, 10, slipping, {-0.01, 0, 0}, 1).force.x == Approx(-1.4));
    CHECK(touch(platen, down, 10, slipping, {}, -1).force == Vec3{});
    CHECK(touch(glued, down, 10, {}, {1, 0, 0}, -1).force == Vec3{-10, 0, 10});
}

TEST_CASE("a slanted platen pushes along its normal and rubs in its plane") {
    const Vec3 normal{0.6, 0, 0.8}, along{0.8, 0, -0.6};
    const Vec3 force = touch({0.2, 0.15}, normal, 10, {}, 3 * along, 2).force;
    CHECK(dot(force, normal) == Approx(20));
    CHECK(dot(force, along) == Approx(-0.15 * 20));
}

TEST_CASE("a cell that has left its neighbours is debris for good") {
    const Mesh mesh = shaken_cube(3, 1);
    const DebrisFinder finder(mesh, find_edges(mesh), 0.5);
    std::vector<Vec3> displacement(mesh.nodes.size(), {7, 0, 0});
    std::vector<std::uint8_t> marks(mesh.nodes.size());
    displacement[21].y = 0.49;
    CHECK(finder.mark(displacement, marks) == 0);
    displacement[21].y = 0.51;
    CHECK(finder.mark(displacement, marks) == 1);
    displacement[21].y = 0;
    CHECK(finder.mark(displacement, marks) == 0);
    CHECK(marks[21] == 1);
}
