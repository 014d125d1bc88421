#include "unit/case/helpers.h"

using namespace mldpm;

TEST_CASE("a key that the kind of test does not list cannot be read as zero") {
    const Case resolved = resolve(from_options({"test.kind=hydrostatic"}));
    CHECK(static_cast<double>(resolved.test.effective_confinement) == 0);
    CHECK_THROWS_WITH(static_cast<double>(resolved.test.velocity),
                      "the kind of test reads test.velocity, but does not list that key.\n"
                      "  Add it to the kind's keys.");
}

TEST_CASE("a stage's list keeps its order and its repeats") {
    const Settings settings = from_file(
        "[[stage]]\ndisplacement = '16 um'\n[[stage]]\neffective_confinement = ['2 MPa', '1 MPa', '2 "
        "MPa']\n");
    for (const Case& resolved : {resolve(settings), resolve(from_file(resolved_text(resolve(settings))))}) {
        REQUIRE(resolved.stages.size() == 2);
        CHECK(resolved.stages[0].displacement == std::vector{16e-6});
        CHECK(resolved.stages[1].effective_confinement == std::vector{2e6, 1e6, 2e6});
        CHECK_FALSE(resolved.test.displacement);
    }
}

TEST_CASE("a later programme replaces the earlier one, and a later key changes one table") {
    Settings settings = from_file("[[stage]]\nstress = '1 MPa'\n[[stage]]\nduration = '1 min'\n");
    override_with(settings, from_options({"stage.2.duration=2min"}));
    CHECK(resolve(settings).stages.at(1).duration == std::vector{120.0});
    override_with(settings, from_file("[[stage]]\ndisplacement = '1 um'\n"));
    REQUIRE(resolve(settings).stages.size() == 1);
    CHECK_FALSE(resolve(settings).stages[0].stress);
}
