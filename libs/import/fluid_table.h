// A fluid's density and viscosity against its absolute pressure, as CoolProp or the NIST WebBook give them.
#pragma once

#include <string>
#include <string_view>

#include "case/settings.h"

namespace mldpm {

/// In bytes.
constexpr std::size_t largest_fluid_table = std::size_t{1} << 24;

/// The settings that hold a table's three columns, in order of rising pressure. The case then carries them,
/// so no later tool needs the file. `name` labels messages. Throws InputError.
[[nodiscard]] Settings read_fluid_table(std::string_view bytes, const std::string& name);

}  // namespace mldpm
