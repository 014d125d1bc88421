#include <locale>

#include "core/text.h"
#include "unit/case/helpers.h"

using namespace mldpm;

TEST_CASE("a case reads the same however it was typed") {
    const std::string clean = "[specimen]\ndiameter = \"0.8 mm\"\n\n[test]\nkind = \"direct-shear\"\n";
    for (const char* text : {
             "[specimen]\r\n\tdiameter\t=\t\"800 µm\"\r\n[test]\r\nkind = 'direct-shear'",
             "[specimen]\rdiameter = \"0,8mm\"\r[test]\rkind = \"\"\"direct shear\"\"\"\r",
             "[Specimen] # it’s “big\nDIAMETER = \"0.8\u00A0mm\"\n[ TEST ]\nKind = 'Direct_Shear'\n",
             "specimen.diameter = \"800 \265m\"\ntest = {kind = \"direct\226shear\"}\n",
             "\uFEFF\"specimen.diameter\" = \"8e−4 m\"\n\uFEFF[output]\n[test]\nkind = \"direct-shear\"\n",
         }) {
        CAPTURE(text);
        CHECK(case_text(from_file(text)) == clean);
    }
}

TEST_CASE("numbers may be integers or floats or strings") {
    const Case read =
        resolve(from_file("[solid]\nfriction = 1\nshear-coupling = \"0,25\"\n"
                          "softening_exponent = \"5E\u22121\"\n[solver]\nsteps = 2e4\n"
                          "[specimen]\nseed = 9007199254740993\n"));
    CHECK(read.solid.friction == 1);
    CHECK(read.solid.shear_coupling == 0.25);
    CHECK(read.solid.softening_exponent == 0.5);
    CHECK(read.solver.steps == 20000);
    CHECK(read.specimen.seed == 9007199254740993);
}

TEST_CASE("an unknown key is refused with the nearest known one") {
    check_file_refused("\n[specimen]\ndiamter = \"1 mm\"",
                       {"rock.toml:3:", "diamter", "is specimen.diameter."});
    check_file_refused("[speciman]\nseed = 2", {"rock.toml:2:", "is specimen.seed."});
    check_file_refused("[solid]\npermeability = \"1 nD\"", {"is pores.permeability."});
    check_file_refused("[grains]\ndiameter = \"1 mm\"", {"unknown key \"grains.diameter\""});
    check_file_refused("viscosity = \"1 cP\"", {"is fluid.viscosity."});
    check_file_refused("[fluids]\ndensity = \"1 g/cc\"", {"is fluid.density."});
    check_options_refused({"test.confinement=1MPa"}, {"--set", "is test.effective_confinement."});
}

TEST_CASE("a bad value is refused with its place and its key") {
    check_file_refused("[specimen]\ndiameter = 0.5", {"rock.toml:2: specimen.diameter", "\"0.5 mm\""});
    check_file_refused("[specimen]\ndiameter = \"−1 mm\"", {"out of range", "a length above 0"});
    check_file_refused("[specimen]\ndiameter = \"1e300 m\"", {"too large"});
    check_file_refused("[specimen]\ndiameter = [\"1 mm\"]", {"a list does not fit"});
    check_file_refused("[specimen]\nsize = [\"1 mm\", \"1 mm\"]", {"2 values", "three lengths"});
    check_file_refused("[specimen]\nshape = \"sphere\"", {"box, surface or ldpm-mesh"});
    check_file_refused("[specimen]\nseed = 1.5", {"whole number"});
    check_file_refused("[specimen]\nseed = true", {"true or false"});
    check_file_refused("[specimen]\nseed = \"99999999999999999999\"", {"specimen.seed"});
    check_file_refused("[solid]\nfriction = nan", {"solid.friction"});
    check_file_refused("[grains]\nvolume_fraction = 55", {"above 0 and below 1"});
    check_file_refused("[solver]\ndamping = 0.91", {"from 0 to 0.9"});
    check_file_refused("[solver]\nsteps = 1e15", {"solver.steps", "out of range"});
    check_file_refused("[test]\nduration = 00:05:00", {"time of day"});
}

TEST_CASE("what is not TOML is refused with its line and a cure") {
    check_file_refused("[specimen]\ndiameter = 0.5 mm", {"rock.toml:2:", "in quotes"});
    check_file_refused("[specimen]\ndiameter = 500 µm", {"rock.toml:2:", "in quotes"});
    check_file_refused("[specimen]\ndiameter = \"0.5 mm\nseed = 1", {"rock.toml:2:", "in quotes"});
    for (const char* typographic : {"diameter = “0.8 mm”", "diameter\u00A0= \"0.8 mm\"", "seed = \u22121"}) {
        check_file_refused(fmt::format("[specimen]\n{}", typographic), {"rock.toml:2:", "word processor"});
    }
    check_file_refused("[grains]\nvolume_fraction = 0,55 # Fuller’s", {"rock.toml:2:", "decimal point"});
    check_file_refused("[specimen]\nfile = \"C:\\meshes\\a\"", {"rock.toml:2:", "with /"});
    check_file_refused("[specimen]\nfile = \"old\\box\"", {"rock.toml:2:", "backslash"});
    check_file_refused("[specimen]\nseed = 1\nseed = 2", {"rock.toml:3:", "once"});
    check_file_refused("[specimen]\nseed = 1\nSeed = 2", {"rock.toml:2", "rock.toml:3", "once"});
    for (const char* cut_short : {"[", "[=]", "[[", "a = [}", "a = 1:"}) {
        check_file_refused(cut_short, {"rock.toml:1:", "not valid TOML"});
    }
    check_file_refused("[[test]]\nkind = \"tension\"", {"rock.toml:1:", "is a section"});
    check_file_refused(std::string("\x89HDF\r\n\x1A\n\0\0\0\0", 12), {"rock.toml", "not text"});
}

TEST_CASE("an oversized or deeply nested case is refused") {
    CHECK(from_file(std::string(largest_case_file, '#')).empty());
    check_file_refused(std::string(largest_case_file + 1, '#'), {"too large"});
    const std::string levels(100000, '@');
    for (const std::string& text :
         {fmt::format("a = {}", replace_all(levels, "@", "[\n")), replace_all(levels, "@", "a = {")}) {
        check_file_refused(text, {"nested"});
    }
    check_file_refused(fmt::format("[{}a]", replace_all(levels, "@", "a.")), {"too large"});
    check_file_refused(fmt::format("[{}a]", replace_all(levels.substr(0, 10000), "@", "a.")),
                       {"unknown key"});
    const std::string deep_line = fmt::format("{{{}a = [\n", replace_all(levels.substr(0, 4000), "@", "a."));
    check_file_refused("x = [\n" + replace_all(levels.substr(0, 30), "@", deep_line), {"nested"});
    check_file_refused(fmt::format("test.sample_at = [{}]", replace_all(levels, "@", "'1 um',")),
                       {"up to 5000"});
}

TEST_CASE("quotes are optional in an assignment") {
    for (const char* assignment :
         {"test.sample_at=[8um,16.5um]", "test.sample_at = [\"16,5 um\", '8 um', “0.008 mm”,]",
          "Test.Sample-At=8um, 16.5um", "test.sample_at=\"[8um,16.5um]\""}) {
        CAPTURE(assignment);
        CHECK(resolve(from_options({assignment})).test.sample_at == std::vector{8e-6, 16.5e-6});
    }
    CHECK(resolve(from_options({"test.sample_at=8um"})).test.sample_at == std::vector{8e-6});
    CHECK(resolve(from_options({"test.kind=\"tension\""})).test.kind == "tension");
    CHECK(resolve(from_options({"specimen.diameter=0,8mm"})).specimen.diameter == 8e-4);
    check_options_refused({"test.sample_at=[8,16um]"}, {"8 has no unit"});
    check_options_refused({"test.sample_at=['8um]"}, {"quotes"});
    check_options_refused({"specimen.seed"}, {"KEY=VALUE"});
    check_options_refused({"specimen.seed="}, {"--set: specimen.seed"});
}

TEST_CASE("a path starts from the case file or from the working folder") {
    const auto file = [](const Settings& settings) {
        return std::get<std::string>(settings.at("specimen.file").value);
    };
    CHECK(file(from_file("specimen.file = \"l’été #1/“box”\"")) == "/cases/l’été #1/“box”");
    CHECK(file(from_file("specimen.file = '/meshes/a\\b'")) == "/meshes/a\\b");
    CHECK(file(from_options({"specimen.file=a=b, c"})) == std::filesystem::current_path() / "a=b, c");
}

TEST_CASE("a German locale changes nothing") {
    struct German : std::numpunct<char> {
        char do_decimal_point() const override { return ','; }
        char do_thousands_sep() const override { return '.'; }
        std::string do_grouping() const override { return "\3"; }
    };
    const std::string text =
        "[solid]\nnormal_modulus = \"1234.5 MPa\"\nfriction = 1.125\n\n[solver]\nsteps = 20000\n";
    const std::locale before = std::locale::global(std::locale(std::locale::classic(), new German));
    std::string printed;
    CHECK_NOTHROW(printed = case_text(from_file(text)));
    std::locale::global(before);
    CHECK(printed == text);
}
