#include "simulation/schedule.h"

#include <rapidcheck.h>

#include <algorithm>

#include "core/error.h"
#include "unit/catch.h"

using namespace mldpm;

namespace {

/// One second for each step.
Pace even_pace(std::int64_t steps, std::int64_t flow_steps) {
    const auto duration = static_cast<double>(steps);
    return {steps, flow_steps, duration, [=](double share) { return share * duration; }};
}

std::vector<std::int64_t> steps_with(const Schedule& schedule, bool Stop::*flag) {
    std::vector<std::int64_t> steps;
    for (const Stop& stop : schedule.stops()) {
        if (stop.*flag) {
            steps.push_back(stop.step);
        }
    }
    return steps;
}

using Steps = std::vector<std::int64_t>;

}  // namespace

TEST_CASE("rows and flow steps are evenly spaced") {
    const Schedule schedule(even_pace(100, 4), {}, 20, true);
    CHECK(steps_with(schedule, &Stop::flow) == Steps{25, 50, 75, 100});
    CHECK(steps_with(schedule, &Stop::frame).empty());
    REQUIRE(schedule.stops().size() == 20);
    CHECK(schedule.stops()[2].step == 15);
}

TEST_CASE("a quasi-static clock bends so that a mark falls on a step, and a true one does not") {
    const bool may_bend = GENERATE(true, false);
    const Schedule schedule(even_pace(100, 4), {{40.3}}, 20, may_bend);
    CHECK(steps_with(schedule, &Stop::frame) == Steps{40});
    CHECK(schedule.time(40) == Approx(may_bend ? 40.3 : 40));
    CHECK(schedule.time(20) == Approx(may_bend ? 20.15 : 20));
    CHECK(schedule.time(100) == 100);
}

TEST_CASE("marks that crowd share a step, but each stage ends on its own") {
    const Schedule samples(even_pace(100, 1), {{50.1}, {50.2}}, 0, true);
    CHECK(steps_with(samples, &Stop::frame) == Steps{50});
    const Schedule stages(even_pace(100, 1), {{50.1, true}, {50.2, true}, {99.9, true}}, 0, true);
    CHECK(steps_with(stages, &Stop::ends_stage) == Steps{50, 51, 99});
    CHECK(stages.time(51) == 50.2);
}

TEST_CASE("the step at a time is the first by which it has come") {
    const Schedule schedule(even_pace(100, 1), {}, 0, true);
    CHECK(schedule.step_at(0) == 0);
    CHECK(schedule.step_at(12.5) == 13);
    CHECK(schedule.step_at(1e9) == 100);
    CHECK(schedule.time(101) == Approx(101));
}

TEST_CASE("more marks than steps are refused") {
    CHECK_THROWS_AS(Schedule(even_pace(2, 1), {{0.5}, {1}, {1.5}}, 0, true), InputError);
}

TEST_CASE(
    "in any schedule the stops ascend to the end, time runs forwards, and a frame follows a flow step") {
    CHECK(rc::check([] {
        const auto steps = *rc::gen::inRange<std::int64_t>(20, 400);
        std::vector<Mark> marks;
        for (const int place : *rc::gen::resize(8, rc::gen::unique<std::vector<int>>(rc::gen::resize(
                                                       rc::kNominalSize, rc::gen::inRange(1, 1000))))) {
            marks.push_back({place / 1000.0 * static_cast<double>(steps), *rc::gen::arbitrary<bool>()});
        }
        const Schedule schedule(even_pace(steps, *rc::gen::inRange<std::int64_t>(1, steps)), marks,
                                *rc::gen::inRange(0, 600), *rc::gen::arbitrary<bool>());
        std::int64_t last = 0;
        for (const Stop& stop : schedule.stops()) {
            RC_ASSERT(stop.step > last);
            RC_ASSERT(stop.flow || !stop.frame);
            RC_ASSERT(schedule.time(static_cast<double>(stop.step)) >
                      schedule.time(static_cast<double>(last)));
            last = stop.step;
        }
        RC_ASSERT(last == steps);
        RC_ASSERT(schedule.stops().back().flow);
        RC_ASSERT(std::ranges::count_if(schedule.stops(), &Stop::ends_stage) ==
                  std::ranges::count_if(marks, &Mark::ends_stage));
    }));
}
