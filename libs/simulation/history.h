// A run's rows, and what they say about the run itself.
#pragma once

#include <span>

#include "lattice/results.h"

namespace mldpm {

struct Row {
    double time = 0, displacement = 0, force = 0;
    double aperture = 0, axial_strain = 0, lateral_strain = 0;
    double inflow = 0, outflow = 0, mean_pressure = 0;
    double bore_pressure = 0, leak_off = 0;
    double external_work = 0, fluid_work = 0, elastic_energy = 0, kinetic_energy = 0;
    double dissipated_energy = 0, damping_work = 0, contact_work = 0;
    double fluid_stored = 0, fluid_supplied = 0, fluid_moved = 0;
};

/// The water is known only at flow steps. This fills in the rows between the first and the last, which are
/// two such steps. Rates change by orders of magnitude, so they are interpolated in their logarithm.
void interpolate_flow(std::span<Row> rows, bool with_pressure);

[[nodiscard]] Table history_table(std::span<const Row> rows, bool with_bore);

/// Kinetic over elastic energy, where the force is largest.
[[nodiscard]] double kinetic_energy_ratio(std::span<const Row> rows);

/// What the energy ledger leaves over, as a share of the external work.
[[nodiscard]] double energy_error(const Row& row);

}  // namespace mldpm
