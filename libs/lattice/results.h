// What a run hands back, and what `mldpm-post` reads again from its file.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/table.h"
#include "core/vec3.h"

namespace mldpm {

/// The fields at one moment.
struct Frame {
    double time = 0;
    double displacement = 0;
    std::vector<float> crack_opening;     ///< by facet
    std::vector<float> crack_slip;        ///< by facet
    std::vector<double> pressure;         ///< by tetrahedron
    std::vector<Vec3> node_displacement;  ///< since the unloaded state
};

struct RunSummary {
    std::int64_t steps = 0;
    std::int64_t flow_steps = 0;
    std::int64_t facets = 0;
    std::int64_t debris_cells = 0;
    double wall_time = 0;
    double mechanics_time = 0;
    double flow_time = 0;
    double kinetic_energy_ratio = 0;
    double energy_error = 0;
    std::optional<double> mass_error;  ///< none in a dry test or with steady flow

    std::optional<double> diameter;  ///< of a cylinder
    double height = 0;
    double loaded_area = 0;                     ///< stress is force over this
    double flow_area = 0;                       ///< the cross-section in the apparent permeability
    std::optional<double> intact_permeability;  ///< none in a dry test
    std::vector<std::string> warnings;
};

/// The history has these columns, from the start of loading:
///  - time, displacement, force, aperture, axial_strain, lateral_strain (strains positive in extension);
///  - inflow, outflow, mean_pressure (all 0 in a dry test), and in injection bore_pressure and leak_off;
///  - the energy ledger: external_work, fluid_work, elastic_energy, kinetic_energy, dissipated_energy,
///    damping_work, contact_work, which count from the unloaded state;
///  - the fluid ledger: fluid_stored, fluid_supplied, fluid_moved.
struct RunResult {
    Table history;
    RunSummary summary;
};

}  // namespace mldpm
