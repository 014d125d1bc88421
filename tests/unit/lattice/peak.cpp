#include "lattice/results.h"
#include "unit/catch.h"

using namespace mldpm;

namespace {

using Values = std::vector<double>;

Peak peak_of(const Values& displacement, const Values& stress, const Values& confinement) {
    return find_peak({{{"displacement", "m", displacement},
                       {"stress", "Pa", stress},
                       {"effective_confinement", "Pa", confinement}}});
}

}  // namespace

TEST_CASE("slip counts from the middle of a plateau, whichever of its rows is highest") {
    const Values displacement{0, 1, 2, 3, 4, 5, 6, 7}, confinement(8, 5e6);
    CHECK(peak_of(displacement, {0, 97, 100, 99, 90, 98.5, 97, 50}, confinement).slip_origin == 3.5);
    CHECK(peak_of(displacement, {0, 97, 98.5, 99, 90, 100, 97, 50}, confinement).slip_origin == 3.5);
}

TEST_CASE("friction under a later, higher confinement is not the peak") {
    const Values displacement{0, 1, 2, 3, 3, 4, 5}, confinement{1, 1, 1, 1, 9, 9, 9};
    const Peak broken_first = peak_of(displacement, {0, 20, 8, 5, 9, 30, 28}, confinement);
    CHECK(broken_first.row == 1);
    CHECK(broken_first.slip_origin == 1);
    CHECK(peak_of(displacement, {0, 5, 10, 15, 9, 30, 28}, confinement).row == 5);
}

TEST_CASE("a held stress fails at the last confinement that bore it") {
    const Peak peak = peak_of({0, 8, 7.9, 7.8, 9, 20, 30}, {0, 120, 119.9, 119.8, 119, 100, 80},
                              {20, 20, 15, 10, 5, 4.5, 4});
    CHECK(peak.passed);
    CHECK(peak.failure_row == 4);
    CHECK(peak.slip_origin == 9);
}

TEST_CASE("a sudden fall is a failure, however far the confinement had fallen while the stress sagged") {
    CHECK(peak_of({0, 8, 9, 10, 20}, {0, 180, 175, 174, 155}, {30, 30, 20, 13, 12.8}).passed);
}

TEST_CASE("a stress that relaxes as the confinement falls marks no failure, then or later") {
    CHECK_FALSE(peak_of({0, 8, 8, 8, 8}, {0, 150, 155, 120, 60}, {20, 20, 17, 10, 0}).passed);
    CHECK_FALSE(
        peak_of({0, 8, 8, 8, 8, 9, 10}, {0, 150, 155, 120, 60, 62, 30}, {20, 20, 17, 10, 0, 0, 0}).passed);
    const Peak reloaded = peak_of({0, 8, 8, 8, 8, 9, 20, 30}, {0, 150, 155, 100, 95, 110, 240, 200},
                                  {20, 20, 17, 5, 20, 20, 20, 20});
    CHECK(reloaded.passed);
    CHECK(reloaded.row == 6);
}

TEST_CASE("a higher stress that an earlier confinement bore does not hide a later failure") {
    const Peak peak = peak_of({0, 9, 0, -1, 2, 5, 8}, {0, 150, 0, 0, 40, 83, 30}, {20, 20, 20, 0, 0, 0, 0});
    CHECK(peak.passed);
    CHECK(peak.row == 5);
}

TEST_CASE("the elastic answer to a change of confinement is no failure") {
    // With the end held, the differential stress falls by 1 - 2 nu of a rise of the confinement.
    CHECK_FALSE(peak_of({0, 5, 5, 5, 5.1}, {0, 100, 88, 76, 78}, {10, 10, 30, 50, 50}).passed);
    CHECK_FALSE(peak_of({0, 5, 3, 1, 0}, {0, 100, 60, 20, 0}, {20, 20, 15, 10, 5}).passed);
}
