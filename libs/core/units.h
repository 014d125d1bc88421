// Quantities as people type them: "0.5 mm", "0,5mm", "8.9e-4 Pa·s". Nothing here depends on the locale.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace mldpm {

enum class Dimension {
    length,
    time,
    velocity,
    stress,
    density,
    viscosity,
    volume,
    flow_rate,
    permeability,
    fracture_energy,
    toughness,
    stiffness,
    compressibility
};

/// The SI value of a number and its unit. "15 um" and "1.5e-5 m" give the same bits.
/// Throws InputError if the unit is missing, unknown or of another dimension, or the number is ambiguous.
/// The message quotes the text; the caller adds the key or option that it came from.
[[nodiscard]] double parse_quantity(std::string_view text, Dimension dimension);

/// Parses a dimensionless number, in the notations that `take_decimal` accepts. Throws InputError if it is
/// not finite or if anything follows it.
[[nodiscard]] double parse_number(std::string_view text);

/// Parses "60", "60 deg" or "60°" and returns the angle in degrees. Throws InputError for any other unit.
[[nodiscard]] double parse_degrees(std::string_view text);

/// Formats an SI value in a customary unit, such as "15 um". `parse_quantity` recovers the value exactly.
[[nodiscard]] std::string format_quantity(double value, Dimension dimension);

struct UnitSize {
    std::string_view dimension, spelling;
    double size;  ///< in SI units
};
/// Every spelling of every unit, with those of one dimension together.
[[nodiscard]] std::vector<UnitSize> unit_sizes();

/// The SI unit of a dimension, as `parse_quantity` takes it.
[[nodiscard]] std::string si_unit(Dimension dimension);

/// The name of a dimension in messages, such as "length".
[[nodiscard]] std::string_view dimension_name(Dimension dimension);

/// Lists the accepted units of a dimension for messages, such as "m, cm, mm, ...".
[[nodiscard]] std::string unit_names(Dimension dimension);

}  // namespace mldpm
