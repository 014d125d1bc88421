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

double bulk_modulus(const Solid& solid) {
    return solid.youngs_modulus.value() / (3 - 6 * solid.poissons_ratio.value());
}

constexpr std::string_view shale_file =
    "solid = {youngs_modulus = '20 GPa', poissons_ratio = 0.2, youngs_modulus_along = '40 GPa'}\n";

}  // namespace

TEST_CASE("drained laboratory values are kept, on a lattice that no plane wave finds softer") {
    CHECK(rc::check([] {
        const int gigapascals = *rc::gen::inRange(1, 200), thousandths = *rc::gen::inRange(0, 451);
        const Case c = resolve(from_options({fmt::format("solid.youngs_modulus={}GPa", gigapascals),
                                             fmt::format("solid.poissons_ratio={}e-3", thousandths)}));
        RC_ASSERT(std::abs(c.solid.youngs_modulus.value() / 1e9 - gigapascals) < 1e-9);
        RC_ASSERT(std::abs(c.solid.poissons_ratio.value() * 1e3 - thousandths) < 1e-9);
        const double bulk = bulk_modulus(c.solid), shear = 1e9 * gigapascals / (2 + 2e-3 * thousandths);
        const double facets = c.solid.normal_modulus, alpha = c.solid.shear_coupling;
        RC_ASSERT(facets * (2 + 3 * alpha) / 10 > shear);
        RC_ASSERT(facets * (3 + 2 * alpha) / 5 > bulk + 4 * shear / 3);
        // Skempton's coefficient, b M / (K + b^2 M), is below 1 in any rock whose grains are stiffer than
        // water.
        const double water = 0.6 * c.pores.biot_modulus;
        RC_ASSERT(bulk / 0.4 <= c.fluid.bulk_modulus || water < bulk + 0.6 * water);
    }));
}

TEST_CASE("an anisotropic rock has its defaults, and its resolved case gives it back") {
    const std::string layers = "[[bedding]]\ndip = 30\nstrike = 10\nspacing = '1 mm'\nthickness = '0.1 mm'\n";
    const Case c = layered(
        std::string(shale_file) + layers + "normal_modulus = '5 GPa'\nshear_coupling = 0.2\n" + layers, {});
    CHECK(c.solid.poissons_ratio_along == 0.2);
    CHECK(c.solid.shear_modulus_across.value() == Approx(20e9 * 40e9 / (20e9 + 1.4 * 40e9)));
    CHECK((c.solid.dip == 30 && c.solid.strike == 10));
    CHECK_FALSE(c.bedding.at(0).solid.youngs_modulus);
    CHECK((c.bedding.at(1).solid.youngs_modulus_along == 40e9 && c.bedding.at(1).solid.dip == 30));
    CHECK(differences(resolve(from_file(resolved_text(c))), c).empty());
    CHECK_FALSE(layered(shale_file, from_options({"solid.normal_modulus=9GPa"})).solid.youngs_modulus_along);
}

TEST_CASE("undrained anisotropic constants lose the water's stiffness") {
    const Case c = layered(shale_file, from_options({"pores.skempton_coefficient=0.3"}));
    const double across = 1 / c.solid.youngs_modulus.value(),
                 along = 1 / c.solid.youngs_modulus_along.value();
    const double mixed = -c.solid.poissons_ratio.value() * across;
    const double swelling_across = across + 2 * mixed;
    const double swelling_along = (1 - c.solid.poissons_ratio_along.value()) * along + mixed;
    // Biot's equations for a sealed specimen: a unit stress draws this pressure for each unit of swelling.
    const double drawn = 0.6 / (1 / c.pores.biot_modulus + 0.36 * (swelling_across + 2 * swelling_along));
    CHECK(drawn * (swelling_across + 2 * swelling_along) == Approx(0.3));
    CHECK(1 / (across - 0.6 * drawn * swelling_across * swelling_across) == Approx(20e9));
    CHECK(1 / (along - 0.6 * drawn * swelling_along * swelling_along) == Approx(40e9));
}

TEST_CASE("undrained laboratory values convert as in the paper") {
    const Case c = resolve(from_file(laboratory_file));
    // To half a unit in the last digit that it prints.
    CHECK(c.solid.youngs_modulus.value() == Approx(68.8e9).margin(0.05e9));
    CHECK(c.solid.poissons_ratio.value() == Approx(0.21).margin(0.005));
    CHECK(c.pores.biot_modulus == Approx(61670e6).margin(5e6));

    const Settings again = from_file(resolved_text(c));
    CHECK_FALSE(again.contains("pores.skempton_coefficient"));
    CHECK(resolved_text(resolve(again)) == resolved_text(c));
}

TEST_CASE("the converted constants have the undrained response that was measured") {
    const Case c = resolve(from_options({"solid.youngs_modulus=30GPa", "solid.poissons_ratio=0.33",
                                         "pores.skempton_coefficient=0.7", "pores.biot_coefficient=0.9"}));
    const double b = 0.9, m = c.pores.biot_modulus;
    const double bulk = bulk_modulus(c.solid) + b * b * m;
    const double shear = c.solid.youngs_modulus.value() / (2 + 2 * c.solid.poissons_ratio.value());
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
              .solid.youngs_modulus == 60e9);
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
    check_options_refused({"solid.youngs_modulus=60GPa", "solid.poissons_ratio=0.46"},
                          {"at most 0.45", "skempton_coefficient"});
    check_options_refused({"solid.youngs_modulus_along=60GPa"}, {"needs solid.youngs_modulus"});
    // 1 - 0.2 = 2 nu^2 times a ratio of 10.
    check_refused(
        [] {
            return layered(shale_file,
                           from_options({"solid.youngs_modulus_along=200GPa", "solid.poissons_ratio=0.3",
                                         "solid.poissons_ratio_along=0.2"}));
        },
        {"not positive definite", "below 0.2."});
    for (const char* assignment : {"solid.poissons_ratio=0.48", "solid.poissons_ratio=0.05"}) {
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
    // With E = 30 GPa and nu = 0.2, 2 E_N G / sigma_t^2 = 40 mm. K^2 (1 - nu^2) / E = 32 J/m2.
    const std::string rock =
        "[solid]\nnormal_modulus = '50 GPa'\nshear_coupling = 0.1666666666666667\ntensile_strength = '10 "
        "MPa'\n";
    const Case own = resolve(from_options(
        {"solid.youngs_modulus=30GPa", "solid.poissons_ratio=0.4", "solid.fracture_toughness=1MPa m^0.5"}));
    CHECK(is(length(own) * 12e6 * 12e6 / (2 * own.solid.normal_modulus), 28));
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
