// What a run hands back, and what `mldpm-post` reads again from its file.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/table.h"
#include "core/vec3.h"

namespace mldpm {

/// What the later tools need to know of a kind of test. A run's file carries the names of those that hold.
namespace trait {
constexpr const char* strength = "strength";      ///< an end moves, and the peak of its stress is a strength
constexpr const char* shear_band = "shear-band";  ///< the specimen is sheared along the plane normal to x
/// The stress is axial and uniform, so the first slopes are the elastic constants.
constexpr const char* uniform_axial_stress = "uniform-axial-stress";
/// The specimen is pressed along its axis under a pressure on its wall, so its peak is on a strength
/// envelope.
constexpr const char* triaxial_compression = "triaxial-compression";
constexpr const char* uniaxial_strain = "uniaxial-strain";  ///< it is pressed inside a rigid wall
constexpr const char* splitting = "splitting";        ///< a disc is pressed along y, and splits on x = 0
constexpr const char* bent_beam = "bent-beam";        ///< a beam along x is bent until it cracks on x = 0
constexpr const char* through_flow = "through-flow";  ///< a pressure drop drives water from end to end
constexpr const char* reservoirs = "reservoirs";      ///< an end opens into a closed reservoir
constexpr const char* bore = "bore";                  ///< the stress is the pressure in a pumped bore
constexpr const char* all_round_pressure = "all-round-pressure";  ///< the stress acts on the whole surface
constexpr const char* held_load = "held-load";                    ///< a load stays while the pores drain
}  // namespace trait

/// The gauges in the middle half of a specimen's height. Where a rig has them, they give the elastic
/// constants.
namespace mid_height {
constexpr const char *axial_strain = "mid_axial_strain", *lateral_strain = "mid_lateral_strain";
}  // namespace mid_height

/// Raise this whenever a change moves the results of a case that does not ask for it. CHANGELOG.md lists the
/// revisions.
constexpr std::int64_t physics_revision = 3;

/// A specimen with more than this share of its cells loose has come apart.
constexpr double most_debris_share = 0.01;

/// The fields at one moment.
struct Frame {
    double time = 0;
    double displacement = 0;
    std::vector<float> crack_opening;     ///< by facet
    std::vector<float> crack_slip;        ///< by facet
    std::vector<double> pressure;         ///< by tetrahedron
    std::vector<Vec3> node_displacement;  ///< since the unloaded state
    std::int64_t stage = 1;
    /// By tetrahedron, the share of the crack opening that the water sees. Empty if that is all of it.
    std::vector<float> opening_share{};
    /// Each cell's rotation vector since the unloaded state. Empty if the run did not record it.
    std::vector<Vec3> node_rotation{};
    /// By node, the mean effective stress around it. Empty unless the matrix's permeability follows that.
    std::vector<double> mean_stress{};

    /// By facet: the crack opening times its share.
    [[nodiscard]] std::vector<float> opening_for_water() const;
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
    std::optional<double> crack_area;           ///< what a beam's crack must cut through
    std::optional<double> intact_permeability;  ///< of a prism
    double matrix_factor =
        1;  ///< on the matrix's conductances, so that the lattice conducts its permeability
    bool slanted_cracks = false;         ///< whether a crack's width was taken across its facet
    bool has_planes = true;              ///< whether a weak layer of bedding had its smooth plane
    bool permeability_is_steady = true;  ///< if so, cracks can only raise it above the matrix's
    std::vector<std::string> warnings;
    std::vector<std::string> traits;
    std::vector<std::string> gauges;  ///< the names of the history's columns that come from the rig's gauges
    std::string shape_note;  ///< why the specimen gives no modulus and no permeability; empty for a prism
    std::int64_t physics_revision = 0;
    std::string instruction_set;  ///< of the facet kernel; empty if it was not recorded

    [[nodiscard]] bool has(std::string_view trait) const { return std::ranges::count(traits, trait) > 0; }
};

/// The history starts at the end of the seating. simulation/history.h lists its columns.
struct RunResult {
    Table history;
    RunSummary summary;
    /// The `permeability` to steady flow from end to end, and the `row` of the history at which each was
    /// found. These include the first row and the last. Empty unless the specimen is a prism. If the matrix
    /// feels the stress, `matrix_permeability` is what the specimen would then conduct without its cracks.
    Table steady_flow{};
};

/// Interpolates a rate of flow or a permeability. They change by orders of magnitude, so it does so in their
/// logarithm wherever they keep their sign.
[[nodiscard]] inline double interpolate_rate(double first, double last, double part) {
    return first * last > 0 ? first * std::pow(last / first, part) : std::lerp(first, last, part);
}

/// The stress counts as at its peak while it is within this share of its largest value.
constexpr double peak_band = 0.02;

struct Peak {
    std::size_t row = 0;  ///< the first with the largest stress of the loading that failed, or else of all
    /// The row whose effective stresses broke the specimen. It is the same, unless the peak's stress was held
    /// while a confinement changed: then it is the last that bore that stress.
    std::size_t failure_row = 0;
    /// The displacement from which slip past the peak counts: half way between the first and the last at
    /// which the stress is at its peak. On a ringing plateau, the highest row is a matter of chance.
    double slip_origin = 0;
    /// Whether the stress has since fallen out of the peak's band, and not by unloading.
    bool passed = false;
};

/// `curves` has the columns `displacement` and `stress`, and any `effective_confinement` and
/// `intermediate_confinement`. The search ends where a confinement changes on a specimen that has failed:
/// what a crack then bears by friction is no strength of the rock, however large.
[[nodiscard]] Peak find_peak(const Table& curves);

}  // namespace mldpm
