// Ties a key to the member of Case that holds it, whatever that member's type.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <type_traits>

#include "case/case.h"
#include "case/value.h"

namespace mldpm {

struct Member {
    /// Nothing for an empty optional.
    std::function<std::optional<Value>(const Case&, const ValueType&)> get;
    /// Given nothing, makes the member zero or empty.
    std::function<void(Case&, const ValueType&, const std::optional<Value>&)> set;
};

template <typename T>
std::optional<Value> to_value(const T& held, [[maybe_unused]] const ValueType& type) {
    if constexpr (requires { held.has_value(); }) {
        return held ? to_value(*held, type) : std::nullopt;
    } else if constexpr (std::is_enum_v<T>) {
        return std::string(type.choices.at(static_cast<std::size_t>(held)));
    } else if constexpr (std::is_same_v<T, std::array<double, 3>>) {
        return std::vector<double>(held.begin(), held.end());
    } else {
        return held;
    }
}

template <typename T>
T from_value(const Value& value, [[maybe_unused]] const ValueType& type) {
    if constexpr (requires(T held) { held.has_value(); }) {
        return from_value<typename T::value_type>(value, type);
    } else if constexpr (std::is_enum_v<T>) {
        const auto chosen = std::find(type.choices.begin(), type.choices.end(), std::get<std::string>(value));
        return static_cast<T>(chosen - type.choices.begin());
    } else if constexpr (std::is_same_v<T, std::array<double, 3>>) {
        const auto& numbers = std::get<std::vector<double>>(value);
        return {numbers.at(0), numbers.at(1), numbers.at(2)};
    } else {
        return std::get<T>(value);
    }
}

/// As member(&Case::specimen, &Specimen::seed). The choices of an enumeration's key are in its order.
template <typename Section, typename T>
Member member(Section Case::*section, T Section::*field) {
    return {[=](const Case& whole, const ValueType& type) { return to_value(whole.*section.*field, type); },
            [=](Case& whole, const ValueType& type, const std::optional<Value>& value) {
                whole.*section.*field = value ? from_value<T>(*value, type) : T{};
            }};
}

/// A member of one table of a list, counted from 1. `get` gives nothing if the case lacks that table.
template <typename Table, typename T>
Member table_member(std::vector<Table> Case::*list, std::size_t table, T Table::*field) {
    return {[=](const Case& whole, const ValueType& type) {
                return table <= (whole.*list).size() ? to_value((whole.*list)[table - 1].*field, type)
                                                     : std::nullopt;
            },
            [=](Case& whole, const ValueType& type, const std::optional<Value>& value) {
                (whole.*list).at(table - 1).*field = value ? from_value<T>(*value, type) : T{};
            }};
}

/// The same for a family of bedding's counterpart of `host`, which is a member of Solid or of Pores.
inline Member family_member(std::size_t family, const Member& host) {
    const auto as_rock = [](const Bedding& layers) {
        Case rock;
        rock.solid = layers.solid;
        rock.pores = layers.pores;
        return rock;
    };
    return {[=](const Case& whole, const ValueType& type) {
                return family <= whole.bedding.size() ? host.get(as_rock(whole.bedding[family - 1]), type)
                                                      : std::nullopt;
            },
            [=](Case& whole, const ValueType& type, const std::optional<Value>& value) {
                Bedding& layers = whole.bedding.at(family - 1);
                Case rock = as_rock(layers);
                host.set(rock, type, value);
                layers.solid = rock.solid;
                layers.pores = rock.pores;
            }};
}

}  // namespace mldpm
