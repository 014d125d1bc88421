#include "simulation/pace.h"

#include <cmath>

#include "unit/catch.h"

using namespace mldpm;

namespace {

using Driver = Loading::Driver;

constexpr StepSizes sizes{.seating_crossing = 20, .loading_crossing = 20, .stable_step = 1e-9};

Solver solver(Inertia inertia = Inertia::quasi_static, double tolerance = 0.01) {
    Solver made;
    made.inertia = inertia;
    made.kinetic_energy_tolerance = tolerance;
    return made;
}

/// The end moves at 1 m/s, so times and displacements are the same numbers. The peak is expected at 1 m.
Loading travel_to(double displacement) {
    return {.driver = Driver::travel, .duration = displacement, .travel = {1, 0}, .peak_displacement = 1};
}

}  // namespace

TEST_CASE("a ramped travel accelerates steadily and then holds its velocity") {
    const Travel travel{.velocity = 3, .ramp_time = 2};
    CHECK(travel.at(1) == Approx(0.75));
    CHECK(travel.at(2) == Approx(3));
    CHECK(travel.at(5) == Approx(12));
    for (const double time : {0.0, 0.3, 2.0, 7.0}) {
        CHECK(travel.time_to(travel.at(time)) == Approx(time));
    }
}

TEST_CASE("a quarter of the kinetic energy takes twice the steps") {
    const auto steps = [](double tolerance) {
        return needed_steps(solver(Inertia::quasi_static, tolerance), travel_to(5), sizes);
    };
    CHECK(steps(0.0025) == Approx(2 * steps(0.01)).margin(2));
}

TEST_CASE("a dynamic leg takes stable steps of equal length") {
    const Solver dynamic = solver(Inertia::dynamic);
    CHECK(needed_steps(dynamic, travel_to(2.5e-9), sizes) == 3);
    const Pace pace = make_pace(dynamic, travel_to(4), sizes, 1000);
    CHECK(pace.clock(0.25) == 1);
    CHECK(pace.clock(0.75) == 3);
}

TEST_CASE("every clock rises from zero to the leg's duration") {
    Loading loading = travel_to(GENERATE(0.01, 1.0, 3.0, 100.0));
    loading.driver = GENERATE(Driver::travel, Driver::ramp, Driver::held_load, Driver::pump);
    const Pace pace = make_pace(solver(), loading, sizes, 500);
    CHECK(pace.clock(0) == 0);
    CHECK(pace.clock(1) == Approx(loading.duration));
    for (int step = 1; step <= 500; ++step) {
        REQUIRE(pace.clock(step / 500.0) > pace.clock((step - 1) / 500.0));
    }
}

TEST_CASE("a quasi-static leg starts from rest, is steady through the peak, and speeds up long after it") {
    const Loading loading = travel_to(40);
    const double steps = needed_steps(solver(), loading, sizes);
    const Pace pace = make_pace(solver(), loading, sizes, std::llround(steps));
    const auto travel_per_step_at = [&](double displacement) {
        double step = 1;
        while (pace.clock(step / steps) < displacement) {
            ++step;
        }
        return pace.clock(step / steps) - pace.clock((step - 1) / steps);
    };
    const double usual = 1 / steps_to_peak(solver(), sizes);
    CHECK(travel_per_step_at(0) < 0.01 * usual);
    CHECK(travel_per_step_at(0.5) == Approx(usual).epsilon(0.001));
    CHECK(travel_per_step_at(1.9) == Approx(usual).epsilon(0.001));
    CHECK(travel_per_step_at(6) == Approx(3 * usual).epsilon(0.01));
    CHECK(travel_per_step_at(30) == Approx(8 * usual).epsilon(0.001));
}

TEST_CASE("a leg has no more flow steps than mechanical ones, and by default room for its frames") {
    CHECK(make_pace(solver(), travel_to(1), sizes, 7).flow_steps == 7);
    Case resolved;
    resolved.solver = solver();
    resolved.output.frames = 5000;
    CHECK(default_steps(resolved, travel_to(1), sizes) >= 5000);
}
