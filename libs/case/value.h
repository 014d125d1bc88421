// What a key can hold, and the way from a user's words to a checked value and back.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "case/settings.h"
#include "core/units.h"

namespace mldpm {

/// The most values that a list may have.
constexpr std::size_t longest_list = 5000;

struct Range {
    double low = 0, high = std::numeric_limits<double>::infinity();
    bool with_low = true, with_high = true;
};

struct ValueType {
    enum class Form {
        number,
        integer,
        angle,  ///< in degrees
        choice,
        name,  ///< a choice that `resolve` checks, since the choices are not known here
        path,
        unit,      ///< a quantity whose number may be left out, as "mm"
        triple,    ///< x, y and z
        list,      ///< kept ascending and without repeats
        sequence,  ///< one value, or a list that keeps its order
    };
    Form form = Form::number;
    std::optional<Dimension> dimension{};
    Range range{};
    std::vector<std::string_view> choices{};  ///< a number may have some too, as words to give in its place
};

/// A value as it was typed, without its quotes and brackets.
struct TypedValue {
    std::vector<std::string> items;
    bool is_list = false;
};

/// Throws InputError, which names neither the key nor the file. A relative path is taken from `folder`.
[[nodiscard]] Value read_value(const ValueType& type, const TypedValue& words,
                               const std::filesystem::path& folder);

/// Throws InputError, which calls the value `text`, unless a key of that type may have it.
void check_range(const ValueType& type, double value, std::string_view text);

/// As TOML, from which read_value gives back every bit.
[[nodiscard]] std::string value_text(const ValueType& type, const Value& value);

/// As "a length above 0" or "drained, undrained or dry".
[[nodiscard]] std::string describe(const ValueType& type);

/// As "a, b or c".
[[nodiscard]] std::string alternatives(const std::vector<std::string_view>& names);

/// Equal but for the rounding of a conversion between units.
[[nodiscard]] bool same_value(const Value& first, const Value& second);

}  // namespace mldpm
