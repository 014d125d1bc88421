#include <rapidcheck.h>

#include <cmath>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "case/keys.h"
#include "case/table_lists.h"
#include "core/text.h"
#include "unit/case/helpers.h"

using namespace mldpm;

namespace {

std::filesystem::path in_project(const char* path) {
    return std::filesystem::path(MLDPM_SOURCE_DIR) / path;
}

std::string text_of(const std::filesystem::path& path) {
    const std::ifstream file(path);
    REQUIRE(file);
    std::ostringstream text;
    text << file.rdbuf();
    return text.str();
}

std::vector<std::string_view> kind_names() {
    return kind_choices(kinds_of_test()).choices;
}

bool same_bits(const Case& first, const Case& second) {
    return first.bedding.size() == second.bedding.size() && first.stages.size() == second.stages.size() &&
           std::all_of(keys().begin(), keys().end(), [&](const Key& key) {
               return !key.member || key.member->get(first, key.type) == key.member->get(second, key.type);
           });
}

/// A value within the key's range, with all 53 bits in use.
Value any_value(const ValueType& type) {
    const auto bits = *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::int64_t>(1, 1LL << 53));
    const double number = std::ldexp(static_cast<double>(bits), -54) *
                          (std::isinf(type.range.high) ? std::ldexp(1, *rc::gen::inRange(-60, 60)) : 1);
    switch (type.form) {
        case ValueType::Form::integer:
            return std::isinf(type.range.high) ? bits * 1023 : 1 + bits % 1000;
        case ValueType::Form::choice:
            return std::string(*rc::gen::elementOf(type.choices));
        case ValueType::Form::name:
            return std::string(*rc::gen::elementOf(kind_names()));
        case ValueType::Form::path:
            return fmt::format("/a {}", *rc::gen::element<std::string>("\"b\"", "\\n", "é’s “c” #d", "'''"));
        case ValueType::Form::triple:
        case ValueType::Form::list:
        case ValueType::Form::sequence:
            return std::vector{number, 3 * number, 7 * number};
        default:
            return std::max(type.range.low, 0.0) + number;
    }
}

}  // namespace

TEST_CASE("every key gives back every bit through the case text") {
    CHECK(rc::check([] {
        for (const Key& key : keys()) {
            if (key.table > 2) {
                continue;  // made in the same way as the second, and slow by their number
            }
            const Value value = any_value(key.type);
            const Settings read = from_file(case_text({{key.name, {value, ""}}}));
            RC_ASSERT(read.size() == (key.table > 0 ? 2U : 1U));
            RC_ASSERT(static_cast<bool>(read.at(key.name).value == value));
        }
    }));
}

TEST_CASE("no two keys share a member") {
    for (const Key& key : keys()) {
        if (key.member &&
            (key.type.form == ValueType::Form::number || key.type.form == ValueType::Form::angle)) {
            Case marked;
            marked.bedding.resize(bedding_list.most);
            marked.stages.resize(stage_list.most);
            marked.joints.resize(joint_list.most);
            marked.boreholes.resize(borehole_list.most);
            key.member->set(marked, key.type, 0.123);
            CAPTURE(key.name);
            CHECK(std::count_if(keys().begin(), keys().end(), [&](const Key& other) {
                      return other.member && other.member->get(marked, other.type) == Value(0.123);
                  }) == 1);
        }
    }
}

TEST_CASE("the resolved and the commented text stand for the same case in every shape and kind") {
    for (const std::string_view shape : find_key("specimen.shape").type.choices) {
        for (const std::string_view kind : kind_names()) {
            CAPTURE(shape, kind);
            const Settings settings =
                from_options({fmt::format("specimen.shape={}", shape), fmt::format("test.kind={}", kind),
                              "specimen.file=/m", "specimen.diameter=0.03in", "specimen.size=[1mm,2mm,3mm]",
                              "grains.min_diameter=11um", "test.load=1000psi"});
            const Case resolved = resolve(settings);
            CHECK(same_bits(resolve(from_file(resolved_text(resolved))), resolved));

            const std::string commented = commented_text(settings, kinds_of_test());
            CHECK(case_text(from_file(commented)) == case_text(settings));
            const Settings uncommented = from_file(replace_all(commented, "\n# ", "\n"));
            CHECK(uncommented.contains("solid.friction"));
            CHECK(same_bits(resolve(uncommented), resolved));
        }
    }
}

TEST_CASE("the resolved text holds what the run filled in") {
    Case axial = resolve(from_options({"test.kind=tension"}));
    CHECK(resolved_text(axial).find("steps") == std::string::npos);
    axial.test.displacement = 1e-6 / 3;
    axial.test.sample_at = {{1e-6 / 3}};
    axial.solver.steps = 12345;
    axial.solver.flow_steps = 67;
    CHECK(same_bits(resolve(from_file(resolved_text(axial))), axial));

    Case loaded = resolve(from_options({"test.kind=consolidation"}));
    loaded.test.load = 1e6 / 7;
    loaded.test.duration = 1.0 / 3;
    CHECK(same_bits(resolve(from_file(resolved_text(loaded))), loaded));
}

TEST_CASE("the Marcellus case is the built-in one and can be rerun as any kind") {
    for (const std::string_view kind : kind_names()) {
        const Settings chosen = from_options({fmt::format("test.kind={}", kind), "specimen.diameter=0.8mm"});
        Settings settings = from_file(text_of(in_project("data/marcellus.toml")));
        CHECK(same_bits(resolve(settings), resolve({})));
        override_with(settings, chosen);
        CHECK(same_bits(resolve(settings), resolve(chosen)));
    }
}

TEST_CASE("the manual ends with the table of keys") {
    const std::filesystem::path path = in_project("docs/case.md");
    const std::string manual = text_of(path);
    const std::string expected = manual.substr(0, manual.find("### [")) + reference_tables(kinds_of_test());
    if (std::getenv("MLDPM_UPDATE_DOCS") != nullptr) {
        std::ofstream(path) << expected;
    }
    INFO("Run this test with MLDPM_UPDATE_DOCS=1 to rewrite the tables in docs/case.md.");
    CHECK(manual == expected);
}
