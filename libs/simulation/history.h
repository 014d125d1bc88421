// A run's rows, and what they say about the run itself.
#pragma once

#include <span>

#include "core/archive.h"
#include "laboratory/rig.h"
#include "lattice/results.h"

namespace mldpm {

/// The columns that every test has, in SI units. The rig's gauges add theirs.
struct Row {
    double time = 0, stage = 0;
    double displacement = 0, force = 0;
    double effective_confinement = 0, intermediate_confinement = 0;
    double inlet_pressure = 0, outlet_pressure = 0;
    /// With a reservoir: the outlet's setpoint, from which the effective confinement counts, and 1 during a
    /// pulse.
    double back_pressure = 0, is_pulse = 0;

    /// All 0 in a dry test.
    double inflow = 0, outflow = 0, mean_pressure = 0;
    double bore_pressure = 0, leak_off = 0;
    double fracture_length = 0,
           fracture_azimuth = 0;  ///< of a bore's crack, when it was at its longest so far
    double fluid_stored = 0, fluid_supplied = 0, fluid_moved = 0;

    /// The energy balance, from the unloaded state on.
    double external_work = 0, fluid_work = 0, elastic_energy = 0, kinetic_energy = 0;
    double dissipated_energy = 0, damping_work = 0, contact_work = 0;

    /// What the doubts about a sample come from. docs/files.md describes each; those named as a statement are
    /// 1 or 0.
    double volume_gain = 0, crack_volume = 0, solid_volume_gain = 0;
    double lean = 0, debris_share = 0, contacts = 0;
    double gauge_is_loose = 0, flow_is_stabilised = 0, flow_interpolated = 0;

    /// The means over the first joint. Its slip and its dilation count from the end of the seating.
    double joint_slip = 0, joint_dilation = 0, joint_shear_stress = 0, joint_normal_stress = 0,
           joint_hydraulic_aperture = 0;
};

class History {
public:
    /// `rig` must outlive the history.
    explicit History(const Rig& rig) : rig_(rig), zeros_(rig.gauges.size() + 1) {}

    /// The gauges and the load point count from this displacement of the nodes.
    void zero_gauges(std::span<const Vec3> displacement);
    [[nodiscard]] double load_point(std::span<const Vec3> displacement) const;

    /// Adds a row, with the gauges' readings.
    void add(const Row& row, std::span<const Vec3> displacement);
    /// The water is known only at flow steps. Call this after adding the row of one: it fills in the rows
    /// since the last, the rates in their logarithm because they change by orders of magnitude. If the
    /// pressure has followed the solid in between, it and the volumes are known already.
    void interpolate_flow(bool pressure_is_known);

    [[nodiscard]] std::span<const Row> rows() const { return rows_; }
    [[nodiscard]] Peak peak() const;
    /// The first at which the specimen was broken, if the rig can tell that.
    [[nodiscard]] std::optional<std::size_t> row_of_breakage() const;
    [[nodiscard]] double reading(std::string_view gauge, std::size_t row) const;
    [[nodiscard]] Table table() const;

    void archive(Archive& archive);

private:
    [[nodiscard]] bool is_true_triaxial() const;

    const Rig& rig_;
    std::vector<double> zeros_;  ///< by gauge, and then the load point's
    std::vector<Row> rows_;
    std::vector<double> readings_;  ///< by row, then by gauge
    std::size_t last_flow_ = 0;     ///< the row of the last flow step
};

/// Kinetic over elastic energy.
[[nodiscard]] double kinetic_energy_ratio(const Row& row);

/// What the energy balance leaves over in the last row, as a share of the most external work in any.
[[nodiscard]] double energy_error(std::span<const Row> rows);

}  // namespace mldpm
