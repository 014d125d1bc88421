#include "case/fluid_rules.h"

#include "case/equation_of_state.h"
#include "core/error.h"

namespace mldpm {

void check_fluid_table(const Fluid& fluid) {
    if (!fluid.pressures && !fluid.densities && !fluid.viscosities) {
        return;
    }
    const auto rows_of = [](const std::optional<std::vector<double>>& column) {
        return column ? column->size() : 0;
    };
    const std::size_t rows = rows_of(fluid.pressures);
    if (rows < 2 || rows_of(fluid.densities) != rows || rows_of(fluid.viscosities) != rows) {
        throw InputError(
            "the fluid's table has {} pressures, {} densities and {} viscosities.\n"
            "  Give as many of each, and at least two.",
            rows, rows_of(fluid.densities), rows_of(fluid.viscosities));
    }
    const std::vector<double>&pressures = fluid.pressures.value(), &densities = fluid.densities.value();
    for (std::size_t row = 1; row < rows; ++row) {
        if (pressures[row] <= pressures[row - 1] || densities[row] <= densities[row - 1]) {
            throw InputError(
                "the fluid's table goes from {:.9g} kg/m3 at {:.9g} MPa to {:.9g} kg/m3 at {:.9g} MPa, but "
                "both "
                "must rise.\n  Give the rows of one temperature, with enough digits to tell them apart.",
                densities[row - 1], pressures[row - 1] / 1e6, densities[row], pressures[row] / 1e6);
        }
    }
}

void check_table_covers_ports(const Case& resolved) {
    if (resolved.test.drainage == Drainage::dry) {
        return;
    }
    const EquationOfState state(resolved.fluid);
    state.check_covers(resolved.test.outlet_pressure.value_or(0), "the pressure at the outlet");
    if (resolved.test.inlet_pressure.has_value()) {
        state.check_covers(resolved.test.inlet_pressure, "the pressure at the inlet");
    }
    for (const StageTable& table : resolved.stages) {
        for (const StageTable::Values& values : {table.inlet_pressure, table.outlet_pressure}) {
            for (const double pressure : values.value_or(std::vector<double>{})) {
                state.check_covers(pressure, "a stage's pore pressure");
            }
        }
    }
}

}  // namespace mldpm
