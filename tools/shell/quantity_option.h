// An option whose value is a number with a unit.
#pragma once

#include <string_view>

#include "core/error.h"
#include "core/units.h"

namespace mldpm {

/// As parse_quantity, but an error names the option.
[[nodiscard]] inline double option_quantity(std::string_view option, std::string_view text,
                                            Dimension dimension) {
    try {
        return parse_quantity(text, dimension);
    } catch (const InputError& error) {
        throw InputError("{}: {}", option, error.what());
    }
}

}  // namespace mldpm
