#include <rapidcheck.h>

#include "unit/case/helpers.h"

using namespace mldpm;

namespace {

constexpr std::string_view lattice_file =
    "solid = {normal_modulus = '90 GPa', shear_coupling = 0.5}\npores.biot_modulus = '10 GPa'";
constexpr std::string_view laboratory_file =
    "solid = {youngs_modulus = '74 GPa', poissons_ratio = 0.3}\npores.skempton_coefficient = 0.6";

Case layered(std::string_view file, const Settings& later) {
    Settings settings = from_file(file);
    override_with(settings, later);
    return resolve(settings);
}

double youngs_modulus(const Solid& solid) {
    return solid.normal_modulus * (2 + 3 * solid.shear_coupling) / (4 + solid.shear_coupling);
}

double poissons_ratio(const Solid& solid) {
    return (1 - solid.shear_coupling) / (4 + solid.shear_coupling);
}

}  // namespace

TEST_CASE("drained laboratory values give a lattice that has them") {
    CHECK(rc::check([] {
        const int gigapascals = *rc::gen::inRange(1, 200), thousandths = *rc::gen::inRange(0, 250);
        const Case c = resolve(from_options({fmt::format("solid.youngs_modulus={}GPa", gigapascals),
                                             fmt::format("solid.poissons_ratio={}e-3", thousandths)}));
        RC_ASSERT(std::abs(youngs_modulus(c.solid) / 1e9 - gigapascals) < 1e-9);
        RC_ASSERT(std::abs(poissons_ratio(c.solid) * 1e3 - thousandths) < 1e-9);
        // Skempton's coefficient, b M / (K + b^2 M), is below 1 in any rock whose grains are stiffer than
        // water.
        const double bulk = c.solid.normal_modulus / 3, water = 0.6 * c.pores.biot_modulus;
        RC_ASSERT(bulk / 0.4 <= c.fluid.bulk_modulus || water < bulk + 0.6 * water);
    }));
}

TEST_CASE("undrained laboratory values convert as in the paper") {
    const Case c = resolve(from_file(laboratory_file));
    // To half a unit in the last digit that it prints.
    CHECK(youngs_modulus(c.solid) == Approx(68.8e9).margin(0.05e9));
    CHECK(poissons_ratio(c.solid) == Approx(0.21).margin(0.005));
    CHECK(c.pores.biot_modulus == Approx(61670e6).margin(5e6));

    const Settings again = from_file(resolved_text(c));
    CHECK_FALSE(again.contains("solid.youngs_modulus"));
    CHECK(resolved_text(resolve(again)) == resolved_text(c));
}

TEST_CASE("the converted constants have the undrained response that was measured") {
    const Case c = resolve(from_options({"solid.youngs_modulus=30GPa", "solid.poissons_ratio=0.33",
                                         "pores.skempton_coefficient=0.7", "pores.biot_coefficient=0.9"}));
    const double b = 0.9, m = c.pores.biot_modulus;
    const double bulk = c.solid.normal_modulus / 3 + b * b * m;
    const double shear = youngs_modulus(c.solid) / (2 + 2 * poissons_ratio(c.solid));
    CHECK(b * m / bulk == Approx(0.7).epsilon(1e-12));
    CHECK(9 * bulk * shear / (3 * bulk + shear) == Approx(30e9).epsilon(1e-12));
    CHECK((3 * bulk - 2 * shear) / (6 * bulk + 2 * shear) == Approx(0.33).epsilon(1e-12));
}

TEST_CASE("a Skempton coefficient alone sets only the Biot modulus") {
    const Case c = layered(lattice_file, from_options({"pores.skempton_coefficient=0.8"}));
    CHECK(c.solid.normal_modulus == 90e9);
    CHECK(0.6 * c.pores.biot_modulus / (30e9 + 0.36 * c.pores.biot_modulus) == Approx(0.8).epsilon(1e-12));
}

TEST_CASE("a later layer replaces the other description") {
    const Case laboratory = resolve(from_file(laboratory_file)), lattice = resolve(from_file(lattice_file));
    CHECK(differences(layered(lattice_file, from_file(laboratory_file)), laboratory).empty());
    CHECK(differences(layered(laboratory_file, from_file(lattice_file)), lattice).empty());
    CHECK(layered(lattice_file, from_options({"solid.youngs_modulus=60GPa", "solid.poissons_ratio=0.2"}))
              .solid.normal_modulus == 100e9);
    CHECK(layered(laboratory_file, from_options({"solid.youngs_modulus=37GPa"})).solid.normal_modulus ==
          Approx(laboratory.solid.normal_modulus / 2));
}

TEST_CASE("both descriptions in one layer are refused") {
    check_refused([] { return from_file("[solid]\nyoungs_modulus = '1 GPa'\nshear_coupling = 0.1"); },
                  {"rock.toml:2: solid.youngs_modulus", "solid.shear_coupling (rock.toml:3)"});
    check_options_refused(
        {"solid.youngs_modulus=60GPa", "solid.poissons_ratio=0.2", "solid.normal_modulus=1GPa"},
        {"youngs_modulus", "normal_modulus"});
    check_options_refused({"pores.biot_modulus=1GPa", "pores.skempton_coefficient=0.6"},
                          {"skempton_coefficient", "biot_modulus"});
}

TEST_CASE("a later Biot modulus does not turn undrained values into drained ones") {
    check_refused([] { return layered(laboratory_file, from_options({"pores.biot_modulus=1GPa"})); },
                  {"skempton_coefficient", "biot_modulus"});
}

TEST_CASE("laboratory values that no lattice has are refused") {
    check_options_refused({"solid.youngs_modulus=60GPa"}, {"needs solid.poissons_ratio"});
    check_options_refused({"solid.poissons_ratio=0.2"}, {"needs solid.youngs_modulus"});
    check_options_refused({"solid.youngs_modulus=60GPa", "solid.poissons_ratio=0.25"},
                          {"solid.poissons_ratio", "below 0.25", "skempton_coefficient"});
    for (const char* assignment : {"solid.poissons_ratio=0.45", "solid.poissons_ratio=0.05"}) {
        check_refused([&] { return layered(laboratory_file, from_options({assignment})); },
                      {"drained ratio"});
    }
    check_options_refused({"pores.skempton_coefficient=0.6", "pores.biot_coefficient=0"}, {"no finite Biot"});
    check_options_refused({"pores.skempton_coefficient=1", "pores.biot_coefficient=1"}, {"no finite Biot"});
    check_options_refused({"pores.skempton_coefficient=1", "pores.biot_coefficient=1e-39"},
                          {"pores.biot_modulus", "too large"});
}

TEST_CASE("a fracture energy or a toughness gives the characteristic length") {
    const auto length = [](const Case& c) { return c.solid.characteristic_length; };
    const auto is = [](double value, double expected) { return std::abs(value / expected - 1) < 1e-12; };
    // E_N = 50 GPa, and 2 E_N G / sigma_t^2 = 40 mm. K^2 (1 - nu^2) / E = 32 J/m2.
    const std::string rock =
        "[solid]\nyoungs_modulus = '30 GPa'\npoissons_ratio = 0.2\ntensile_strength = '10 MPa'\n";
    for (const char* energy : {"40 J/m2", "40 N/m", "40 J/m²", "0.04 N/mm"}) {
        CHECK(is(length(layered(rock + fmt::format("fracture_energy = '{}'", energy), {})), 0.04));
    }
    for (const char* toughness : {"1 MPa m^0.5", "1MPa√m", "1 MPa·m^(1/2)", "1 mpa sqrt(m)", "1000 kPa m1/2",
                                  "1 MN/m^1.5", "1 MN m^-3/2"}) {
        CHECK(is(length(layered(rock + fmt::format("fracture_toughness = '{}'", toughness), {})), 0.032));
    }

    const std::string measured = rock + "fracture_energy = '40 J/m2'\n";
    CHECK(is(length(layered(measured, from_options({"solid.tensile_strength=20MPa"}))), 0.01));
    CHECK(is(length(layered(measured, from_options({"solid.fracture_toughness=1MPa m^0.5"}))), 0.032));
    CHECK(length(layered(measured, from_options({"solid.characteristic_length=2mm"}))) == 2e-3);
    CHECK(is(length(layered(rock + "characteristic_length = '2 mm'",
                            from_options({"solid.fracture_energy=40N/m"}))),
             0.04));
    const Case bedded = layered(
        measured + "[[bedding]]\nspacing = '1 mm'\nthickness = '0.1 mm'\nfracture_energy = '4 J/m2'", {});
    CHECK(is(bedded.bedding.at(0).solid.characteristic_length, 0.004));

    check_file_refused(measured + "characteristic_length = '2 mm'", {"cannot be given together"});
    check_file_refused(measured + "fracture_toughness = '1 MPa m^0.5'", {"cannot be given together"});
    check_file_refused(rock + "fracture_toughness = '1 MPa'",
                       {"is a stress, but a fracture toughness is needed"});
}
