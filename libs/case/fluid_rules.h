// The rules between the keys of the fluid, and between them and the test's pressures.
#pragma once

#include "case/settings.h"

namespace mldpm {

/// The keys that hold a fluid's table, once it has been read.
namespace fluid_table {
constexpr const char *file = "fluid.table", *pressures = "fluid.pressures", *densities = "fluid.densities",
                     *viscosities = "fluid.viscosities";
}  // namespace fluid_table

/// Throws InputError if the fluid has a table whose columns differ in length, or do not rise.
void check_fluid_table(const Fluid& fluid);

/// Throws InputError if the fluid has a table that does not reach every pressure at the ports.
void check_table_covers_ports(const Case& resolved);

}  // namespace mldpm
