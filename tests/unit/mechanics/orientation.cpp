#include "mechanics/orientation.h"

#include <numbers>

#include "unit/catch.h"

using namespace mldpm;

TEST_CASE("a quarter turn about x and then one about y make a third of a turn about a diagonal") {
    constexpr int steps = 1000;
    constexpr double step = std::numbers::pi / 2 / steps;
    Orientation orientation;
    CHECK(orientation.rotation_vector() == Vec3{});
    for (int k = 0; k < 2 * steps; ++k) {
        orientation.turn(k < steps ? Vec3{step, 0, 0} : Vec3{0, step, 0});
    }
    const Vec3 expected = 2 * std::numbers::pi / 3 * unit({1, 1, -1});
    CHECK(norm(orientation.rotation_vector() - expected) < 1e-6);
}
