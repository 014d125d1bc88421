// A case as TOML, and the table of keys as Markdown.
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "case/advice.h"
#include "case/keys.h"
#include "case/laboratory.h"
#include "case/settings.h"
#include "case/table_lists.h"

namespace mldpm {
namespace {

/// What `entry` gives for each key, under the `heading` of its section. Empty sections are left out, but for
/// the tables of a list, which are known by their place. `size_of` tells how many of those a list has.
template <typename Size, typename Heading, typename Entry>
std::string by_section(const Size& size_of, const Heading& heading, const Entry& entry) {
    std::map<const TableList*, std::size_t> sizes;
    for (const TableList* list : table_lists) {
        sizes[list] = size_of(*list);
    }
    std::string text;
    std::string_view section;
    for (const Key& key : keys()) {
        if (key.list != nullptr && key.table > sizes.at(key.list)) {
            continue;
        }
        const std::string lines = entry(key);
        if ((!lines.empty() || key.table > 0) && key.section() != section) {
            section = key.section();
            text.append(text.empty() ? "" : "\n").append(heading(key));
        }
        text += lines;
    }
    return text;
}

std::string toml_heading(const Key& key) {
    return key.table > 0 ? fmt::format("[[{}]]\n", key.list->name) : fmt::format("[{}]\n", key.section());
}

auto sizes_in(const Case& resolved) {
    return [&resolved](const TableList& list) { return list.size_in(resolved); };
}

/// An empty list is worth keeping, since it clears that list in a case that it is laid over.
std::string cleared_lists(const Settings& settings) {
    std::string text;
    for (const TableList* list : table_lists) {
        if (settings.contains(std::string(list->name)) && list->size_in_settings(settings) == 0) {
            text += fmt::format("{} = []\n\n", list->name);
        }
    }
    return text;
}

/// The key's own default, and then those of the kinds of test that have another.
std::string default_text(const Key& key, Kinds kinds) {
    std::string text(key.fallback.text);
    for (const KindKeys& kind : kinds) {
        if (const auto own = kind.defaults.find(key.name); own != kind.defaults.end()) {
            text += fmt::format("; in {}, {}", kind.name, own->second.text);
        }
    }
    return text;
}

ValueType type_of(const Key& key, Kinds kinds) {
    return key.name == "test.kind" ? kind_choices(kinds) : key.type;
}

constexpr std::string_view stage_example = R"(
## Each [[stage]] table adds a stage to a loading programme, which then replaces test.displacement. A stage
## names where it ends, and a list is a stage for each value. For example:
##   [[stage]]
##   displacement = "16 um"
##   [[stage]]
##   effective_confinement = ["20 MPa", "5 MPa"]
##   [[stage]]
##   stress = "1 MPa"
##   duration = "10 min"
)";

constexpr std::string_view bedding_example = R"(
## Each [[bedding]] table adds a family of parallel layers. It takes the keys of [solid] and [pores], but for
## biot_law and crack_opening, and otherwise has the host rock's values. For example:
##   [[bedding]]
##   dip = "60 deg"
##   strike = "0 deg"
##   spacing = "0.2 mm"
##   thickness = "0.05 mm"
##   offset = "0 mm"
##   tensile_strength = "4 MPa"
##   permeability = "1e-18 m2"
)";

constexpr std::string_view joint_example = R"(
## Each [[joint]] table adds a smooth plane of weakness, and each [[borehole]] a port for the water. To see all
## their keys, add one and print the case again. For example:
##   [[joint]]
##   dip = "60 deg"
##   friction_angle = "35 deg"
##   hydraulic_aperture = "5 um"
)";

std::string toml_line(const Key& key, const std::optional<Value>& value) {
    return value ? fmt::format("{} = {}\n", key.leaf(), value_text(key.type, *value)) : "";
}

std::optional<Value> given(const Settings& settings, const Key& key) {
    const auto found = settings.find(key.name);
    return found == settings.end() ? std::nullopt : std::optional(found->second.value);
}

std::string commented_entry(const Key& key, const Settings& settings, const Case& resolved, Kinds kinds) {
    std::string own = toml_line(key, given(settings, key));
    if (key.list == &stage_list) {
        return own;
    }
    if (!key.applies_to(resolved)) {
        return own.empty() ? "" : "\n## Not used by this shape and kind of test.\n" + own;
    }
    const std::optional<Value> used =
        is_read_as_undrained(settings, key.table, key.name) ? std::nullopt : key.value_in(resolved);
    if (!key.host.empty()) {
        // Its help stands above, with the host rock's key.
        const bool is_first = key.host == "solid.normal_modulus";
        return (is_first ? "\n## The rock within the layers. Default: the host rock's values.\n" : "") +
               (own.empty() && used ? "# " + toml_line(key, used) : own);
    }
    std::string text = fmt::format("\n## {}\n", key.help);
    if (const ValueType type = type_of(key, kinds); type.form == ValueType::Form::choice) {
        text += fmt::format("## One of {}.\n", describe(type));
    }
    if (own.empty() && !used) {
        return text + fmt::format("## {} takes {}. Default: {}.\n", key.leaf(), describe(key.type),
                                  key.fallback.text);
    }
    if (const std::string rule = default_text(key, kinds);
        key.fallback.source == Default::Source::rule || rule != key.fallback.text) {
        text += fmt::format("## Default: {}.\n", rule);
    }
    return text + (own.empty() ? fmt::format("# {}", toml_line(key, used)) : own);
}

/// The value that is advised for a key, if any, as a comment.
std::string offer(const Key& key, const std::vector<Advice>& all_advice) {
    for (const Advice& advice : all_advice) {
        for (const auto& [name, value] : advice.assignments) {
            if (name == key.name) {
                return fmt::format("## Warning: {}.\n## Try: {} = {}\n## {}\n", advice.trouble, key.leaf(),
                                   value, advice.remark);
            }
        }
    }
    return "";
}

std::string table_heading(const Key& key) {
    return fmt::format("### {}\n| key | default | meaning |\n|---|---|---|\n", toml_heading(key));
}

std::string table_row(const Key& key, Kinds kinds) {
    if (!key.host.empty()) {
        return "";
    }
    std::vector<std::string_view> only_for = key.scope.shapes;
    for (const KindKeys& kind : kinds) {
        if (std::ranges::count(kind.keys, key.name) > 0) {
            only_for.push_back(kind.name);
        }
    }
    const ValueType type = type_of(key, kinds);
    return fmt::format("| `{}` | {} | {}{}{} |\n", key.leaf(), default_text(key, kinds), key.help,
                       type.form == ValueType::Form::choice ? fmt::format(" It is {}.", describe(type)) : "",
                       only_for.empty() ? "" : fmt::format(" For {}.", fmt::join(only_for, ", ")));
}

}  // namespace

std::string case_text(const Settings& settings) {
    const auto sizes = [&](const TableList& list) { return list.size_in_settings(settings); };
    return cleared_lists(settings) + by_section(sizes, toml_heading, [&](const Key& key) {
               return toml_line(key, given(settings, key));
           });
}

std::string resolved_text(const Case& resolved) {
    return by_section(sizes_in(resolved), toml_heading,
                      [&](const Key& key) { return toml_line(key, key.value_in(resolved)); });
}

std::string commented_text(const Settings& settings, Kinds kinds) {
    const Case resolved = resolve(settings, kinds);
    const std::vector<Advice> advice = advise(settings, resolved);
    return "## A case for mldpm. A key behind a single # is at its default, and follows the other keys "
           "until\n"
           "## you remove the #. Other shapes and kinds of test have other keys; to see them, run, for "
           "example,\n"
           "##   mldpm-gen --print-case --set specimen.shape=box --set test.kind=tension\n\n" +
           cleared_lists(settings) +
           by_section(sizes_in(resolved), toml_heading,
                      [&](const Key& key) {
                          return commented_entry(key, settings, resolved, kinds) + offer(key, advice);
                      }) +
           std::string(resolved.bedding.empty() ? bedding_example : "") +
           std::string(resolved.joints.empty() ? joint_example : "") +
           std::string(resolved.stages.empty() ? stage_example : "");
}

std::string reference_tables(Kinds kinds) {
    std::set<Dimension> dimensions;
    for (const Key& key : keys()) {
        if (key.type.dimension) {
            dimensions.insert(*key.type.dimension);
        }
    }
    std::string text = by_section([](const TableList&) { return std::size_t{1}; }, table_heading,
                                  [&](const Key& key) { return table_row(key, kinds); }) +
                       "\n### Units\n\n| quantity | units |\n|---|---|\n";
    for (const Dimension dimension : dimensions) {
        text += fmt::format("| {} | {} |\n", dimension_name(dimension), unit_names(dimension));
    }
    return text;
}

}  // namespace mldpm
