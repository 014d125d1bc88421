// From a run's history to the curves that a laboratory would plot.
#pragma once

#include <cstddef>
#include <optional>

#include "case/case.h"
#include "core/table.h"
#include "lattice/results.h"

namespace mldpm {

/// The columns displacement, stress, aperture, inflow, outflow, any permeability, time, force, mean_pressure,
/// axial_strain, lateral_strain, any bore's, stage, effective_confinement, any further gauges,
/// flow_interpolated, and any of apparent_permeability, transmissivity, hydraulic_aperture,
/// intermediate_confinement, the gauges at mid height and the first joint's means. The apparent permeability
/// is there only if a pressure drop drives water through the specimen, and is NaN in rows without one. Throws
/// InputError if the history is empty or not finite, or the specimen has no size.
[[nodiscard]] Table make_curves(const Case& resolved, const RunResult& run);

/// Without a pressure drop a run finds its permeability only where it takes a sample or ends a stage. That
/// makes no curve, so this removes it and what follows from it.
void drop_unresolved_curves(Table& curves);

/// Darcy's law over the whole specimen, K = Q mu H / (A dp) with Q at the mean density, for each row of the
/// history. It is NaN in a row without a pressure drop, and there is none unless such a drop drives water
/// through the specimen.
[[nodiscard]] std::optional<std::vector<double>> apparent_permeability(const Case& resolved,
                                                                       const RunResult& run);

/// The gap between the smooth walls of a slit of this transmissivity, by the cubic law.
[[nodiscard]] inline double hydraulic_aperture_of(double transmissivity) {
    return std::cbrt(12 * transmissivity);
}

/// T = (K - K_matrix) A / W, for a shear band of width W across the flow.
[[nodiscard]] inline double crack_transmissivity(double permeability, double matrix,
                                                 const RunSummary& specimen) {
    // A shear stress is over the crack's plane, which is W times the height.
    return std::max(permeability - matrix, 0.0) *
           (specimen.flow_area * specimen.height / specimen.loaded_area);
}

/// The last row, from `first` on, up to which the end advances under an unchanged confinement.
[[nodiscard]] std::size_t last_row_of_slip(const Table& curves, std::size_t first);

/// A displacement summed over many steps may miss its target by this fraction.
constexpr double displacement_rounding = 1e-6;

/// The curves at one displacement.
struct Sample {
    double displacement = 0;
    double force = 0;
    double stress = 0;
    double aperture = 0;
    std::optional<double> permeability;
    std::optional<double> band_width = std::nullopt;  ///< of a shear band; from a frame, not from the curves
    std::optional<double> time = std::nullopt;
    std::size_t row = 0;  ///< the first row of the curves that is not before the sample
    std::vector<std::string> doubts{};
    std::optional<double> apparent_permeability = std::nullopt;
    std::optional<double> transmissivity = std::nullopt,
                          hydraulic_aperture = std::nullopt;  ///< of a shear band

    std::optional<double> outflow = std::nullopt;  ///< absent only from an older file
    /// The means over the first joint, if there is one.
    std::optional<double> joint_slip = std::nullopt, joint_dilation = std::nullopt,
                          joint_shear_stress = std::nullopt, joint_normal_stress = std::nullopt,
                          joint_hydraulic_aperture = std::nullopt;
};

/// Calls `visit` with the name, the units and the member of `Sample` of each of a joint's columns.
void for_each_joint_column(const auto& visit) {
    visit("joint_slip", "m", &Sample::joint_slip);
    visit("joint_dilation", "m", &Sample::joint_dilation);
    visit("joint_shear_stress", "Pa", &Sample::joint_shear_stress);
    visit("joint_normal_stress", "Pa", &Sample::joint_normal_stress);
    visit("joint_hydraulic_aperture", "m", &Sample::joint_hydraulic_aperture);
}

[[nodiscard]] Sample sample_row(const Table& curves, std::size_t row);

/// The rows at which the stages end.
[[nodiscard]] std::vector<std::size_t> stage_ends(const Table& curves);

/// Interpolates linearly where the curves first reach `displacement`. There is none if they never do.
[[nodiscard]] std::optional<Sample> sample_at(const Table& curves, double displacement);

}  // namespace mldpm
