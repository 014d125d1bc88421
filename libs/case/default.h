// Where a key's value comes from when the user has not set it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace mldpm {

struct Case;

/// What a key can hold, in SI units.
using Value = std::variant<double, std::int64_t, std::string, std::vector<double>>;

struct Default {
    enum class Source {
        fixed,     ///< `text` is the value, as --set takes it
        rule,      ///< `text` says how it follows from other keys
        none,      ///< the member stays empty; `text` says what happens then
        host,      ///< a family of bedding has the value of the rock around it
        required,  ///< the user must set it
    };
    /// Finds a value from the keys before this one.
    using Rule = std::optional<Value> (*)(const Case&);

    Source source;
    std::string_view text;
    /// Null for a rule that needs later keys too, which `resolve` applies once it has them all. A key without
    /// a default may have one for the value "auto".
    Rule rule = nullptr;
};

[[nodiscard]] constexpr Default fixed(std::string_view value) {
    return {Default::Source::fixed, value};
}

[[nodiscard]] constexpr Default by_rule(std::string_view description, Default::Rule rule) {
    return {Default::Source::rule, description, rule};
}

}  // namespace mldpm
