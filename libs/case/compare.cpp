// Where two cases disagree.
#include <algorithm>

#include "case/keys.h"
#include "case/settings.h"
#include "case/table_lists.h"
#include "core/error.h"

namespace mldpm {

void check_fits_mesh(const Case& meshed, const Settings& later) {
    for (const Key& key : keys()) {
        const auto given = later.find(key.name);
        if (given == later.end() || !is_of_mesh(key)) {
            continue;
        }
        const std::optional<Value> used = key.value_in(meshed);
        if (!used && key.section() == "grains" && key.applies_to(meshed)) {
            throw InputError(
                "{}: {} contradicts the mesh, whose grains are uniform.\n"
                "  Leave the key out, or make a new mesh with mldpm-gen.",
                given->second.origin, assignment_text(key, given->second.value));
        }
        const bool asks_for_rule = given->second.value == Value(std::string(automatic));
        const std::optional<Value> asked = asks_for_rule ? key.fallback.rule(meshed) : given->second.value;
        if (used && asked && !same_value(*used, *asked)) {
            throw InputError(
                "{}: {} contradicts the mesh, which was made with {}.\n"
                "  Leave the key out, or make a new mesh with mldpm-gen.",
                given->second.origin, assignment_text(key, given->second.value), value_text(key.type, *used));
        }
    }
}

Settings with_mesh_keys(Settings settings, const Case& meshed, Kinds kinds) {
    const Case resolved = resolve(settings, kinds);
    for (const Key& key : keys()) {
        const std::optional<Value> made = key.value_in(meshed);
        if (is_of_mesh(key) && made && made != key.value_in(resolved)) {
            settings.insert({key.name, {*made, "the mesh"}});
        }
    }
    return settings;
}

std::vector<Difference> differences(const Case& first, const Case& second) {
    std::vector<Difference> found;
    for (const TableList* list : table_lists) {
        const auto text = [&](const Case& one) {
            return fmt::format("{} {}", list->size_in(one), list->size_in(one) == 1 ? list->one : list->many);
        };
        if (list->size_in(first) != list->size_in(second)) {
            found.push_back({std::string(list->name), text(first), text(second)});
        }
    }
    for (const Key& key : keys()) {
        if (key.list != nullptr &&
            key.table > std::min(key.list->size_in(first), key.list->size_in(second))) {
            continue;
        }
        const std::optional<Value> one = key.value_in(first), other = key.value_in(second);
        if (one && other ? !same_value(*one, *other) : one.has_value() != other.has_value()) {
            const auto text = [&](const std::optional<Value>& value) {
                return value ? value_text(key.type, *value) : "not set";
            };
            found.push_back({key.name, text(one), text(other)});
        }
    }
    return found;
}

}  // namespace mldpm
