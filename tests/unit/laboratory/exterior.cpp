#include "laboratory/exterior.h"

#include "unit/catch.h"
#include "unit/lattice/fixtures.h"

using namespace mldpm;

namespace {

/// Turns the mesh far from where it was, and moves each node a little by itself.
std::vector<Vec3> displaced(const Mesh& mesh, std::uint64_t seed) {
    Random random(seed);
    const auto any = [&] {
        return Vec3{random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)};
    };
    const Vec3 axis = unit(any()), shift = 10 * any();
    const double angle = random.uniform(0, 3);
    std::vector<Vec3> positions;
    for (const Vec3 node : mesh.nodes) {
        const Vec3 along = dot(node, axis) * axis;
        positions.push_back(along + std::cos(angle) * (node - along) + std::sin(angle) * cross(axis, node) +
                            shift + 0.15 * any());
    }
    return positions;
}

}  // namespace

TEST_CASE("a pressure on a closed surface has no net force or moment, in any position") {
    const Mesh mesh = shaken_cube(3, 1);
    const Pressure pressure = Exterior(mesh, build_dual(mesh)).pressure(everywhere);
    const std::vector<Vec3> positions = displaced(mesh, GENERATE(range(1, 6)));
    Vec3 net_force, net_moment;
    double outward = 0;
    for_each_unit_load(pressure.corners, positions, [&](Index node, Vec3 force, Vec3 moment) {
        net_force += force;
        net_moment += moment + cross(positions[node], force);
        outward += dot(positions[node], force);
    });
    CHECK(norm(net_force) < 1e-12);
    CHECK(norm(net_moment) < 1e-11);
    // By the divergence theorem, this is three times the volume, inwards.
    CHECK(outward == Approx(-3 * 27).epsilon(0.1));
}

TEST_CASE("the surface gains the volume that the tetrahedra gain") {
    const Mesh mesh = shaken_cube(3, 1);
    const Exterior exterior(mesh, build_dual(mesh));
    Mesh moved = mesh;
    moved.nodes = displaced(mesh, GENERATE(range(1, 4)));
    std::vector<Vec3> displacement, swelling;
    for (std::size_t node = 0; node < mesh.nodes.size(); ++node) {
        displacement.push_back(moved.nodes[node] - mesh.nodes[node]);
        swelling.push_back(0.1 * mesh.nodes[node]);
    }
    CHECK(exterior.volume_gain(displacement, Kinematics::corotational) ==
          Approx(mesh_volume(moved) - 27).margin(1e-10));
    CHECK(exterior.volume_gain(swelling, Kinematics::small_strain) == Approx(0.3 * 27));
}

TEST_CASE("a specimen leans by the offset of its top over its height") {
    const Mesh mesh = shaken_cube(3, 1);
    std::vector<Vec3> displacement;
    for (const Vec3 node : mesh.nodes) {
        displacement.push_back({1 + 0.02 * node.z, -0.05 * node.z, 0.3 * node.x});
    }
    const Exterior exterior(mesh, build_dual(mesh));
    CHECK(exterior.lean({1, 0, 0}).read(displacement) == Approx(0.02));
    CHECK(exterior.lean({0, 1, 0}).read(displacement) == Approx(-0.05));
}
