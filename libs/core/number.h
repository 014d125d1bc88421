// Decimal numbers, read and written without the locale. A power of ten is applied to the digits, not to the
// rounded double, which is why "0.5 mm" and "500 um" have the same bits.
#pragma once

#include <string>
#include <string_view>

namespace mldpm {

/// A number kept as decimal text, whose value is digits × 10^exponent.
struct Decimal {
    std::string digits;  ///< with a minus sign and a decimal point where it has them
    int exponent = 0;

    /// The double nearest to this number × 10^shift, or NaN if that is beyond the range of a double.
    [[nodiscard]] double value(int shift = 0) const;
};

/// Parses the number at the start of `text` and advances `text` past it. `text` must have ASCII punctuation
/// (see `plain_punctuation`). The number may have a decimal comma, or digits in groups of three. Throws
/// InputError if there is no number, or if it is ambiguous, as "1,500" is.
[[nodiscard]] Decimal take_decimal(std::string_view& text);

/// Formats value × 10^shift with the fewest digits from which Decimal::value(-shift) recovers `value`
/// exactly.
[[nodiscard]] std::string format_number(double value, int shift = 0);

/// Rounds to 15 significant digits. This removes the rounding error of a product, so that 1.5 × 15e-6 equals
/// the double that is parsed from "22.5e-6".
[[nodiscard]] double round_to_15_digits(double value);

}  // namespace mldpm
