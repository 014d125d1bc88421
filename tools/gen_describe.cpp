#include "gen_describe.h"

#include <algorithm>

#include "case/elasticity.h"
#include "case/keys.h"
#include "case/unused_keys.h"
#include "laboratory/kinds.h"
#include "system/threads.h"

namespace mldpm {
namespace {

Summary describe_key(const Key& key, const Settings& settings, const Case& resolved, bool is_unused) {
    const auto given = settings.find(key.name);
    const bool is_set = given != settings.end();
    const std::optional<Value> value = is_set ? given->second.value : key.value_in(resolved);
    Summary entry;
    entry.add("set", is_set).add("applies", key.applies_to(resolved)).add("unused", is_unused);
    if (value) {
        entry.add("text", value_text(key.type, *value));
    }
    if (key.type.form == ValueType::Form::number || key.type.form == ValueType::Form::angle) {
        const std::optional<Value> number =
            value == Value(std::string(automatic)) ? key.value_in(resolved) : value;
        entry.add("value", number ? std::optional(std::get<double>(*number)) : std::nullopt)
            .add("low", key.type.range.low)
            .add("high", key.type.range.high)
            .add("low_is_allowed", key.type.range.with_low)
            .add("high_is_allowed", key.type.range.with_high);
    }
    if (key.type.form == ValueType::Form::triple && value) {
        const auto& sizes = std::get<std::vector<double>>(*value);
        entry.add("xyz", Summary().add("x", sizes.at(0)).add("y", sizes.at(1)).add("z", sizes.at(2)));
    }
    if (key.type.dimension) {
        entry.add("unit", si_unit(*key.type.dimension));
    }
    return entry;
}

}  // namespace

Summary describe_case(const Settings& settings) {
    const Case resolved = resolve(settings);
    const std::vector<UnusedKey> unused = unused_keys(settings, resolved);
    Summary entries;
    for (const Key& key : keys()) {
        if (key.list == nullptr || key.table <= key.list->size_in(resolved)) {
            const bool is_unused = std::ranges::count(unused, key.name, &UnusedKey::name) > 0;
            entries.add(key.name, describe_key(key, settings, resolved, is_unused));
        }
    }
    return Summary()
        .add("keys", entries)
        .add("traits", find_kind(resolved.test.kind)->traits)
        .add("threads", default_threads())
        .add("normal_modulus", resolved.solid.normal_modulus)
        .add("shear_coupling", resolved.solid.shear_coupling)
        .add("bulk_modulus", elasticity_of(resolved.solid).bulk_modulus())
        .add("nominal_youngs_modulus", nominal_youngs_modulus(resolved.solid))
        .add("nominal_poissons_ratio", elasticity_of(resolved.solid).poissons_ratio());
}

Summary describe_units() {
    std::map<std::string, Summary> by_dimension;
    for (const auto& [dimension, spelling, size] : unit_sizes()) {
        by_dimension[std::string(dimension)].add(std::string(spelling), size);
    }
    Summary all;
    for (const auto& [dimension, sizes] : by_dimension) {
        all.add(dimension, sizes);
    }
    return all;
}

}  // namespace mldpm
