#include <set>

#include "lattice/tessellation.h"
#include "mechanics/cell_contacts.h"
#include "unit/catch.h"
#include "unit/mechanics/rock.h"

using namespace mldpm;

TEST_CASE("two cells in contact obey their spring and Coulomb's law") {
    const ContactLaw law{8, 2, 0.5};
    const Vec3 normal{0.6, 0, 0.8}, across{0.8, 0, -0.6};
    const ContactForce stuck = touch(law, {}, normal, 1.5 * across - normal, 1);
    CHECK(norm(stuck.total() - (8 * normal - 3 * across)) < 1e-12);
    const ContactForce slipping = touch(law, stuck, normal, 5 * across, 1);
    CHECK(norm(slipping.total() - (8 * normal - 4 * across)) < 1e-12);
    CHECK(dot(touch(law, slipping, normal, -1 * across, 1).total(), across) == Approx(-2));
    CHECK(dot(touch(law, slipping, normal, {}, 0.5).total(), across) == Approx(-2));
    CHECK(touch(law, slipping, normal, across, -0.1).total() == Vec3{});
}

TEST_CASE("a contact's loads are in equilibrium, and its work is its spring's energy") {
    const Mesh mesh = shaken_cube(2, 1);
    Solid solid = shale;
    solid.contact_friction = 0.5;
    std::vector<float> springs(mesh.nodes.size(), 7);
    // Two opposite corners leave the cube, and meet.
    const Index first = 0, second = 26;
    springs[second] = 4;
    CellContacts contacts(mesh, find_edges(mesh), uniform(mesh, solid), springs);
    const std::vector<double> sizes = cell_sizes(mesh);
    std::vector<Vec3> positions = mesh.nodes;
    positions[first] = {10, 0, 0};
    positions[second] = {10 + (sizes[first] + sizes[second]) / 2, 0, 0};
    contacts.renew_pairs(positions);

    std::vector<NodeRecord> steps(mesh.nodes.size());
    const auto step = [&](Vec3 shift, Vec3 turn) {
        steps[second] = make_record(shift, turn);
        positions[second] += steps[second].linear();
        return contacts.update(positions, steps, 1);
    };
    CHECK(step({-0.01, 0, 0}, {}) == Approx(4 * 0.01 * 0.01 / 2));
    // A turn of one cell alone slides the point of contact, which lies half way.
    const double slide = 1e-3 * norm(positions[second] - positions[first]) / 2;
    CHECK(step({}, {0, 0, 1e-3}) == Approx(1 * slide * slide / 2));

    REQUIRE(contacts.touching_pairs() == 1);
    Vec3 net_force, net_moment;
    for (const auto& [node, force, moment] : contacts.loads()) {
        net_force += force;
        net_moment += moment + cross(positions[node], force);
    }
    CHECK(contacts.loads().back().force.x == Approx(4 * 0.01));
    CHECK(contacts.loads().back().force.y == Approx(slide));
    CHECK(norm(net_force) + norm(net_moment) < 1e-15);
}

TEST_CASE("the search for contacts finds every pair that a search of all pairs finds") {
    Random random(GENERATE(1, 2, 3));
    const Mesh mesh = shaken_cube(4, 1);
    const auto cells = static_cast<Index>(mesh.nodes.size());
    const Edges edges = find_edges(mesh);
    std::set<std::pair<Index, Index>> neighbours;
    for (const auto& tet : mesh.tets) {
        for (const auto [i, j] : tet_edges) {
            neighbours.insert(std::minmax(tet[i], tet[j]));
        }
    }
    std::vector<double> radius;
    std::vector<Vec3> velocity;
    for (const Vec3 node : mesh.nodes) {
        // Sizes differ tenfold. One half slides slowly through the other, and a few cells fly.
        radius.push_back(random.uniform(0.1, 1));
        const double speed = random.uniform() < 0.03 ? 0.01 : 0.001;
        velocity.push_back(speed *
                           Vec3{random.uniform(-1, 1), random.uniform(-1, 1), node.x > 2.5 ? 3.0 : 0});
    }
    ContactSearch search(mesh, radius, edges);
    std::vector<Vec3> positions = mesh.nodes;
    int touching = 0, missed = 0, listed_neighbours = 0;
    for (int step = 0; step < 300; ++step) {
        bool strayed = false;
        for (Index cell = 0; cell < cells; ++cell) {
            positions[cell] += (step < 150 ? 0.1 : 2) * velocity[cell];
            strayed = strayed || search.has_strayed(cell, positions[cell]);
        }
        if (strayed) {
            search.renew(positions);
        }
        std::set<std::pair<Index, Index>> found;
        for (const auto& [i, j, distance] : search.pairs()) {
            listed_neighbours += static_cast<int>(neighbours.count({i, j}));
            if (norm(positions[i] - positions[j]) < distance) {
                found.insert({i, j});
            }
        }
        for (Index i = 0; i < cells; ++i) {
            for (Index j = i + 1; j < cells; ++j) {
                const double limit =
                    std::min(radius[i] + radius[j], 0.95 * norm(mesh.nodes[i] - mesh.nodes[j]));
                if (norm(positions[i] - positions[j]) < limit && !neighbours.contains({i, j})) {
                    ++touching;
                    missed += 1 - static_cast<int>(found.erase({i, j}));
                }
            }
        }
        REQUIRE(found.empty());
    }
    CHECK(touching > 1000);
    CHECK(missed == 0);
    CHECK(listed_neighbours == 0);
}
