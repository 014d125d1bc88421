#include "case/value.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/error.h"
#include "core/number.h"
#include "core/text.h"

namespace mldpm {
namespace {

using Form = ValueType::Form;

constexpr std::size_t longest_path = 4096;
// Within these, the cube of any ratio of two values is still a finite double.
constexpr double smallest_magnitude = 1e-40, largest_magnitude = 1e40;

std::string describe(const Range& range) {
    if (std::isinf(range.low)) {
        return "of either sign";
    }
    const std::string low = format_number(range.low), high = format_number(range.high);
    if (std::isinf(range.high)) {
        return range.with_low ? fmt::format("of {} or more", low) : fmt::format("above {}", low);
    }
    if (range.with_low && range.with_high) {
        return fmt::format("from {} to {}", low, high);
    }
    return fmt::format("{} {} and {} {}", range.with_low ? "of at least" : "above", low,
                       range.with_high ? "at most" : "below", high);
}

double read_number(const ValueType& type, std::string_view text) {
    const double value = type.dimension             ? parse_quantity(text, *type.dimension)
                         : type.form == Form::angle ? parse_degrees(text)
                                                    : parse_number(text);
    check_range(type, value, text);
    return value;
}

std::int64_t read_integer(const ValueType& type, std::string_view text) {
    const double number = read_number(type, text);
    // Not through the double, which would lose the last digits of a long seed.
    std::int64_t integer = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), integer);
    if (error == std::errc{} && end == text.data() + text.size()) {
        return integer;
    }
    if (number != std::floor(number) || std::abs(number) >= 0x1p53) {
        throw InputError("{} is not a whole number of at most 18 plain digits.\n  Give {}.", excerpt(text),
                         describe(type));
    }
    return static_cast<std::int64_t>(number);
}

std::optional<std::string> find_choice(const ValueType& type, std::string_view text) {
    const auto letters = [](std::string_view words) {
        std::string lower = lower_case(plain_punctuation(words));
        std::erase_if(lower, [](char c) { return c == '-' || c == '_' || c == ' ' || c == '\t'; });
        return lower;
    };
    const auto found = std::ranges::find(type.choices, letters(text), letters);
    return found == type.choices.end() ? std::nullopt : std::optional<std::string>(*found);
}

/// In lower case, with hyphens between its words.
std::string read_name(std::string_view text) {
    return replace_all(replace_all(lower_case(trim(plain_punctuation(text))), "_", "-"), " ", "-");
}

bool is_control(unsigned char c) {
    return c < 0x20 || c == 0x7F;
}

std::string read_path(const std::string& text, const std::filesystem::path& folder) {
    if (text.empty() || text.size() > longest_path) {
        throw InputError("the path is {}.\n  Give that of a file.", text.empty() ? "empty" : "too long");
    }
    if (std::any_of(text.begin(), text.end(), is_control)) {
        throw InputError(
            "the path \"{}\" holds a control character, as a backslash in double quotes makes.\n"
            "  Separate folders with /.",
            excerpt(text));
    }
    if (std::filesystem::path(text).is_absolute()) {
        return text;
    }
    // Absolute, since the case travels inside files that are read from other folders.
    std::error_code error;
    const std::filesystem::path path = std::filesystem::absolute(folder / text, error);
    if (error) {
        throw InputError("the working folder cannot be found: {}.\n  Give an absolute path.",
                         error.message());
    }
    const std::filesystem::path parent = std::filesystem::weakly_canonical(path.parent_path(), error);
    return error ? path : parent / path.filename();
}

std::vector<double> read_numbers(const ValueType& type, const std::vector<std::string>& items) {
    if (type.form == Form::triple ? items.size() != 3 : items.size() > longest_list) {
        throw InputError("the list has {} value{}.\n  Give {}.", items.size(), items.size() == 1 ? "" : "s",
                         describe(type));
    }
    std::vector<double> numbers(items.size());
    std::transform(items.begin(), items.end(), numbers.begin(),
                   [&](const std::string& item) { return read_number(type, item); });
    if (type.form == Form::list) {
        std::sort(numbers.begin(), numbers.end());
        numbers.erase(std::unique(numbers.begin(), numbers.end(), same_value), numbers.end());
    }
    return numbers;
}

std::string in_quotes(std::string_view text) {
    std::string quoted = "\"";
    for (const char c : decode_text(text)) {
        if (is_control(static_cast<unsigned char>(c))) {
            quoted += fmt::format("\\u{:04X}", static_cast<int>(c));
        } else {
            quoted.append(c == '"' || c == '\\' ? 1 : 0, '\\') += c;
        }
    }
    return quoted + '"';
}

bool close(double first, double second) {
    return std::abs(first - second) <= 1e-12 * std::abs(first);
}

}  // namespace

void check_range(const ValueType& type, double value, std::string_view text) {
    const Range& range = type.range;
    if ((range.with_low ? value < range.low : value <= range.low) ||
        (range.with_high ? value > range.high : value >= range.high)) {
        throw InputError("{} is out of range.\n  Give {}.", excerpt(text), describe(type));
    }
    if (value != 0 && (std::abs(value) < smallest_magnitude || std::abs(value) > largest_magnitude)) {
        throw InputError("{} is too large or too small to compute with.\n  Check its exponent.",
                         excerpt(text));
    }
}

Value read_value(const ValueType& type, const TypedValue& words, const std::filesystem::path& folder) {
    if (type.form == Form::triple || type.form == Form::list || type.form == Form::sequence) {
        return read_numbers(type, words.items);
    }
    if (words.is_list) {
        throw InputError("a list does not fit here.\n  Give {}.", describe(type));
    }
    const std::string& text = words.items.at(0);
    if (const std::optional<std::string> choice = find_choice(type, text)) {
        return *choice;
    }
    switch (type.form) {
        case Form::integer:
            return read_integer(type, text);
        case Form::choice:
            throw InputError("\"{}\" is not one of the choices.\n  Give {}.", excerpt(text), describe(type));
        case Form::name:
            return read_name(text);
        case Form::path:
            return read_path(text, folder);
        case Form::unit:
            return read_number(type,
                               text.find_first_of("0123456789") == std::string::npos ? "1 " + text : text);
        default:
            return read_number(type, text);
    }
}

std::string value_text(const ValueType& type, const Value& value) {
    if (const auto* number = std::get_if<double>(&value)) {
        return type.dimension ? in_quotes(format_quantity(*number, *type.dimension)) : format_number(*number);
    }
    if (const auto* integer = std::get_if<std::int64_t>(&value)) {
        return fmt::format("{}", *integer);
    }
    if (const auto* text = std::get_if<std::string>(&value)) {
        return in_quotes(*text);
    }
    std::vector<std::string> items;
    for (const double number : std::get<std::vector<double>>(value)) {
        items.push_back(value_text(type, number));
    }
    if (type.form == Form::sequence && items.size() == 1) {
        return items.front();
    }
    return fmt::format("[{}]", fmt::join(items, ", "));
}

std::string describe(const ValueType& type) {
    const std::string_view noun = type.dimension ? dimension_name(*type.dimension) : "number";
    switch (type.form) {
        case Form::integer:
            return "a whole number " + describe(type.range);
        case Form::angle:
            return fmt::format("an angle {} degrees", describe(type.range));
        case Form::choice:
            return alternatives(type.choices);
        case Form::name:
            return "a name";
        case Form::sequence:
            return fmt::format("a {} {}, or a list of them", noun, describe(type.range));
        case Form::path:
            return "a path";
        case Form::unit:
            return fmt::format("a {0} or a unit of {0}", noun);
        case Form::triple:
            return fmt::format("a list of three {}s {}", noun, describe(type.range));
        case Form::list:
            return fmt::format("a list of up to {} {}s {}", longest_list, noun, describe(type.range));
        default:
            return fmt::format("a {} {}{}{}", noun, describe(type.range), type.choices.empty() ? "" : ", or ",
                               alternatives(type.choices));
    }
}

std::string alternatives(const std::vector<std::string_view>& names) {
    if (names.size() < 2) {
        return fmt::format("{}", fmt::join(names, ""));
    }
    return fmt::format("{} or {}", fmt::join(names.begin(), names.end() - 1, ", "), names.back());
}

bool same_value(const Value& first, const Value& second) {
    if (first.index() != second.index()) {
        return false;
    }
    if (const auto* number = std::get_if<double>(&first)) {
        return close(*number, std::get<double>(second));
    }
    if (const auto* numbers = std::get_if<std::vector<double>>(&first)) {
        const auto& others = std::get<std::vector<double>>(second);
        return std::equal(numbers->begin(), numbers->end(), others.begin(), others.end(), close);
    }
    return first == second;
}

}  // namespace mldpm
