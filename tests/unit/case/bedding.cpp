#include <fmt/format.h>

#include <array>
#include <cmath>

#include "core/text.h"
#include "unit/case/helpers.h"

using namespace mldpm;

namespace {

constexpr std::string_view two_families = R"([solid]
friction = 0.4
[pores]
biot_law = "damage"
[[bedding]]
dip = 60
spacing = "0.2 mm"
thickness = "50 um"
tensile_strength = "4 MPa"
[[bedding]]
strike = "-30 deg"
spacing = "0.3 mm"
thickness = "0.3 mm"
offset = "-0.1 mm"
pores.permeability = "1e-18 m2"
)";

std::string one_family(std::string_view keys) {
    return fmt::format("[[bedding]]\nspacing = \"1 mm\"\nthickness = \"0.1 mm\"\n{}\n", keys);
}

Case with(const Settings& later) {
    Settings settings = from_file(two_families);
    override_with(settings, later);
    return resolve(settings);
}

}  // namespace

TEST_CASE("a family has its own values, and otherwise the host rock's") {
    const Case read = with(from_options({"solid.shear_strength=30MPa"}));
    REQUIRE(read.bedding.size() == 2);
    const Bedding &first = read.bedding[0], &second = read.bedding[1];
    CHECK(std::array{first.dip, first.strike, first.spacing, first.thickness, first.offset} ==
          std::array{60.0, 0.0, 2e-4, 5e-5, 0.0});
    CHECK(std::array{second.dip, second.strike, second.spacing, second.thickness, second.offset} ==
          std::array{0.0, -30.0, 3e-4, 3e-4, -1e-4});
    CHECK(std::array{read.solid.tensile_strength, first.solid.tensile_strength,
                     second.solid.tensile_strength} == std::array{12e6, 4e6, 12e6});
    CHECK(std::array{read.pores.permeability, first.pores.permeability, second.pores.permeability} ==
          std::array{1e-20, 1e-20, 1e-18});
    CHECK(second.solid.friction == 0.4);
    CHECK(second.solid.shear_strength == 30e6);
    CHECK(second.pores.biot_law == BiotLaw::damage);
}

TEST_CASE("a family may be written in many ways") {
    const std::string expected = case_text(from_file(one_family("dip = 60\nfriction = 0.3")));
    for (const char* keys :
         {"dip = \"60°\"\nsolid.friction = 0.3", "Dip = \"60 DEG\"\n[bedding.solid]\nfriction = 0.3",
          "dip = 60.0\nsolid = {friction = 0.3}\n[bedding.pores]"}) {
        CHECK(case_text(from_file(one_family(keys))) == expected);
        CHECK(case_text(from_file(replace_all(one_family(keys), "[[bedding]]", "[bedding]"))) == expected);
    }
    CHECK(case_text(from_options({"bedding.dip=60°", "bedding.1.spacing=1mm", "Bedding.Thickness=0.1mm",
                                  "bedding.1.solid.friction=0.3"})) == expected);
    for (const char* option :
         {"bedding=[{dip=60,spacing=1mm,thickness=100µm,friction=0.3}]",
          "bedding = { dip = 60 deg, spacing = “1 mm”, thickness = '0,1 mm', solid = {friction = 0.3} }",
          R"(bedding=[{dip="60°", spacing="1 mm", thickness="0.1 mm", solid.friction=0.3}])"}) {
        CHECK(case_text(from_options({option})) == expected);
    }
}

TEST_CASE("a key changes one family, and a list replaces them all") {
    const Case changed = with(from_options({"bedding.dip=45", "bedding.2.dip=10"}));
    REQUIRE(changed.bedding.size() == 2);
    CHECK(changed.bedding[0].dip == 45);
    CHECK(changed.bedding[0].solid.tensile_strength == 4e6);
    CHECK(changed.bedding[1].dip == 10);
    CHECK(with(from_options({"bedding.3.spacing=1mm", "bedding.3.thickness=1mm"})).bedding.size() == 3);
    CHECK(with(from_file("[solid]\nfriction = 0.1")).bedding.size() == 2);

    for (const Settings& later :
         {from_file(one_family("")), from_options({"bedding=[{spacing=1mm,thickness=1mm}]"}),
          from_options({"bedding.2.dip=5", "bedding=[]", "bedding.spacing=1mm", "bedding.thickness=1mm"})}) {
        const Case replaced = with(later);
        REQUIRE(replaced.bedding.size() == 1);
        CHECK(replaced.bedding[0].dip == 0);
        CHECK(replaced.bedding[0].solid.tensile_strength == 12e6);
    }
    const Settings none = from_options({"bedding=[]"});
    CHECK(with(none).bedding.empty());
    CHECK(with(from_file(case_text(none))).bedding.empty());
    CHECK(with(from_file(commented_text(none, kinds_of_test()))).bedding.empty());
    CHECK_NOTHROW(check_fits_mesh(resolve({}), from_file(two_families)));
}

TEST_CASE("a family takes laboratory values") {
    // 3 K = E / (1 - 2 nu) and M = B K / (b (1 - b B)).
    const Case read =
        with(from_options({"solid.youngs_modulus=40GPa", "solid.poissons_ratio=0.1",
                           "bedding.youngs_modulus=9GPa", "bedding.solid.poissons_ratio=0.2",
                           "bedding.2.biot_coefficient=0.5", "bedding.2.skempton_coefficient=1"}));
    const auto is = [](double value, double expected) { return std::abs(value / expected - 1) < 1e-14; };
    CHECK(read.solid.youngs_modulus == 40e9);
    CHECK(read.bedding.at(0).solid.youngs_modulus == 9e9);
    CHECK(read.bedding.at(0).solid.poissons_ratio == 0.2);
    CHECK(read.bedding.at(1).solid.youngs_modulus == 40e9);
    CHECK(is(read.bedding.at(1).pores.biot_modulus, 200e9 / 3));
    CHECK(is(read.pores.biot_modulus, 1 / ((0.6 - 0.0223) * 0.4 / (50e9 / 3) + 0.0223 / 2.15e9)));
    check_file_refused(one_family("youngs_modulus = '9 GPa'"), {"needs bedding.1.poissons_ratio"});
    check_file_refused(one_family("youngs_modulus = '9 GPa'\nshear_coupling = 0.2"),
                       {"cannot be given together"});
}

TEST_CASE("bedding survives printing") {
    const Settings settings = from_file(two_families);
    const Case read = resolve(settings);
    const std::string commented = commented_text(settings, kinds_of_test());
    for (const std::string& text :
         {case_text(settings), resolved_text(read), commented, replace_all(commented, "\n# ", "\n")}) {
        CHECK(resolved_text(resolve(from_file(text))) == resolved_text(read));
    }
    CHECK(case_text(from_file(commented)) == case_text(settings));
    CHECK(resolved_text(resolve({})).find("bedding") == std::string::npos);

    const std::string plain = commented_text({}, kinds_of_test());
    CHECK(resolve(from_file(plain)).bedding.empty());
    const std::size_t start = plain.find("##   [[bedding]]");
    const std::string example = replace_all(plain.substr(start, plain.find("\n\n", start) - start), "##", "");
    CHECK(resolve(from_file(example)).bedding.size() == 1);
}

TEST_CASE("cases differ in their bedding") {
    CHECK(differences(with({}), with({})).empty());
    for (const auto& [option, told] : {std::pair{"bedding.2.dip=5", "bedding.2.dip: 0, 5"},
                                       {"bedding.friction=0.1", "bedding.1.friction: 0.4, 0.1"},
                                       {"bedding=[]", "bedding: 2 families, 0 families"}}) {
        const std::vector<Difference> found = differences(with({}), with(from_options({option})));
        REQUIRE(found.size() == 1);
        CHECK(fmt::format("{}: {}, {}", found[0].key, found[0].first, found[0].second) == told);
    }
}

TEST_CASE("bad bedding is refused") {
    check_file_refused(one_family("dip = 91"), {"rock.toml:4:", "bedding.1.dip", "from 0 to 90 degrees"});
    check_file_refused(one_family("dip = '1 rad'"), {"not an angle in degrees"});
    check_file_refused(one_family("") + one_family("tensile_strenght = 1"),
                       {"rock.toml:8:", "is bedding.2.tensile_strength."});
    check_file_refused(one_family("pores.friction = 1"), {"is bedding.1.friction."});
    check_file_refused(one_family("friction = 1\nsolid.friction = 2"), {"is also set at"});
    check_file_refused(one_family("biot_law = 'damage'"), {"Set pores.biot_law"});
    check_file_refused(
        "solid = {youngs_modulus = '20 GPa', poissons_ratio = 0.35}\n" + one_family("shear_coupling = 0.2"),
        {"needs bedding.1.normal_modulus"});
    check_file_refused("[[beding]]\ndip = 1", {"is bedding."});
    check_file_refused("[[bedding]]", {"rock.toml:1:", "needs bedding.1.spacing"});
    check_file_refused("bedding = 60", {"a list of tables"});
    check_options_refused({"bedding=none"}, {"--set:", "bedding=[] for none"});
    check_options_refused({"bedding=[{dip=60"}, {"--set:"});
    check_options_refused({"bedding.angle=60"}, {"is bedding.1."});
    check_options_refused({"bedding.viscosity=1cP"}, {"is fluid.viscosity."});
    check_options_refused({"dip=60"}, {"is solid.dip."});
    check_options_refused({"bedding.spacing=1mm"}, {"--set:", "needs bedding.1.thickness"});
    check_options_refused({"bedding.2.spacing=1mm", "bedding.2.thickness=1mm"}, {"needs bedding.1.spacing"});
    check_options_refused({"bedding.spacing=1mm", "bedding.thickness=2mm"}, {"exceeds bedding.1.spacing"});
    for (const char* option :
         {"bedding.0.dip=1", "bedding.17.dip=1", "bedding.99999999999999999999999.dip=1"}) {
        check_options_refused({option}, {"count from 1, up to 16"});
    }
    std::string many;
    for (int family = 0; family < 16; ++family) {
        many += one_family("");
    }
    CHECK(resolve(from_file(many)).bedding.size() == 16);
    check_file_refused(many + one_family(""), {"17 families", "may have 16"});
}
