#include "core/number.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <limits>

#include "core/error.h"
#include "core/text.h"

namespace mldpm {
namespace {

constexpr auto none = std::string_view::npos;
constexpr std::string_view decimal_digits = "0123456789";
constexpr std::string_view separators = "., '_";

bool digit_at(std::string_view text, std::size_t i) {
    return i < text.size() && decimal_digits.find(text[i]) != none;
}

std::string_view take(std::string_view& text, std::size_t length) {
    const std::string_view taken = text.substr(0, length);
    text.remove_prefix(taken.size());
    return taken;
}

/// Removes a sign, and says whether it was a minus.
bool take_minus(std::string_view& text) {
    return (text.starts_with('-') || text.starts_with('+')) && take(text, 1) == "-";
}

std::string_view take_mantissa(std::string_view& text) {
    std::size_t length = 0;
    // The 1 of a unit such as 1/MPa is no part of the number.
    const std::size_t end = std::min(text.find(" 1/"), text.size());
    while (digit_at(text, length) ||
           (length < end && separators.find(text[length]) != none && digit_at(text, length + 1))) {
        ++length;
    }
    return take(text, length > 0 && text.substr(length).starts_with('.') ? length + 1 : length);
}

int take_exponent(std::string_view& text) {
    std::string_view rest = text;
    if (lower_case(take(rest, 1)) != "e") {
        return 0;
    }
    const int sign = take_minus(rest) ? -1 : 1;
    if (!digit_at(rest, 0)) {
        return 0;
    }
    constexpr int beyond_any_double = 100'000'000;
    int exponent = 0;
    for (const char digit : take(rest, rest.find_first_not_of(decimal_digits))) {
        exponent = std::min(10 * exponent + (digit - '0'), beyond_any_double);
    }
    text = rest;
    return sign * exponent;
}

/// Whether `whole` has its digits in groups of three, as "118,600" and "1 000 000" have.
bool is_grouped(std::string_view whole) {
    const std::size_t first = whole.find_first_of(separators);
    if (first == 0 || first > 3 || whole[0] == '0' || (whole.size() - first) % 4 != 0) {
        return false;
    }
    for (std::size_t i = first; i < whole.size(); ++i) {
        if ((i - first) % 4 == 0 ? whole[i] != whole[first] : !digit_at(whole, i)) {
            return false;
        }
    }
    return true;
}

std::string plain_digits(std::string_view mantissa, std::string_view quoted) {
    // A decimal mark is the last point or comma, and the only one of its sort.
    std::size_t mark = mantissa.find_last_of(".,");
    if (mark != none && mantissa.find(mantissa[mark]) != mark) {
        mark = none;
    }
    if (mark != none && mantissa[mark] == ',' && is_grouped(mantissa)) {
        throw InputError(
            "\"{}\" is ambiguous: its comma may be a decimal mark or separate thousands.\n"
            "  Write {} or {}.",
            excerpt(quoted), replace_all(mantissa, ",", ""), replace_all(mantissa, ",", "."));
    }
    std::string whole(mantissa.substr(0, mark));
    const std::string_view fraction = mark == none ? "" : mantissa.substr(mark + 1);
    if (is_grouped(whole)) {
        std::erase_if(whole, [](char c) { return separators.find(c) != none; });
    }
    if (mantissa.empty() || whole.find_first_not_of(decimal_digits) != none ||
        fraction.find_first_not_of(decimal_digits) != none) {
        throw InputError("\"{}\" does not start with a number.\n  Write one as 0.5, 118600 or 1e-20.",
                         excerpt(quoted));
    }
    return fmt::format("0{}.{}0", whole, fraction);
}

}  // namespace

double Decimal::value(int shift) const {
    const std::string text = fmt::format("{}e{}", digits, exponent + shift);
    double number = 0;
    if (std::from_chars(text.data(), text.data() + text.size(), number).ec != std::errc{}) {
        return std::numeric_limits<double>::quiet_NaN();
    }
    return number == 0 ? 0 : number;  // no negative zero
}

Decimal take_decimal(std::string_view& text) {
    const std::string_view all = text;
    Decimal number{take_minus(text) ? "-" : ""};
    number.digits += plain_digits(take_mantissa(text), all);
    number.exponent = take_exponent(text);
    return number;
}

std::string format_number(double value, int shift) {
    if (value == 0 || !std::isfinite(value)) {
        return fmt::format("{}", value == 0 ? 0 : value);
    }
    std::string digits(32, ' ');
    std::to_chars(digits.data(), digits.data() + digits.size(), std::abs(value),
                  std::chars_format::scientific);
    std::string_view tail = std::string_view(digits).substr(digits.find('e'));
    const int exponent = take_exponent(tail) + shift;
    digits = replace_all(digits.substr(0, digits.find('e')), ".", "");

    const bool scientific = exponent < -4 || exponent > 8;
    if (!scientific && exponent < 0) {
        digits.insert(0, static_cast<std::size_t>(-exponent), '0');
    }
    const std::size_t whole = scientific || exponent < 0 ? 1 : static_cast<std::size_t>(exponent) + 1;
    if (digits.size() > whole) {
        digits.insert(whole, 1, '.');
    } else {
        digits.resize(whole, '0');
    }
    return fmt::format("{}{}{}", value < 0 ? "-" : "", digits,
                       scientific ? fmt::format("e{}", exponent) : "");
}

double round_to_15_digits(double value) {
    const std::string text = fmt::format("{:.14e}", value);
    std::from_chars(text.data(), text.data() + text.size(), value);
    return value;
}

}  // namespace mldpm
