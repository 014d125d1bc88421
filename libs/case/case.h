// A case with every value in SI units. The keys, defaults, ranges and help are declared in keys.cpp.
// An optional member is derived from the mesh by `mldpm-run` when the user leaves it out.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "case/listed.h"

namespace mldpm {

struct Specimen {
    std::string shape;
    double diameter = 0;
    double bore_diameter = 0;
    double height = 0;
    std::array<double, 3> size{};
    std::optional<double> notch_depth{}, notch_width{};  ///< of a box
    std::string file;
    double unit = 0;   ///< the length, in metres, of 1 in an imported file
    std::string axis;  ///< of an imported file: the one that becomes z
    std::int64_t seed = 0;
};

/// The extents along x, y and z of a cylinder or a box. All are 0 for an imported specimen.
[[nodiscard]] inline std::array<double, 3> stated_size(const Specimen& specimen) {
    return specimen.diameter > 0 ? std::array{specimen.diameter, specimen.diameter, specimen.height}
                                 : specimen.size;
}

enum class Axis { x, y };

struct Grains {
    double min_diameter = 0;
    double max_diameter = 0;
    double volume_fraction = 0;
    double fractal_exponent = 0;
    double surface_spacing = 0;
    /// All three are set for graded grains, and none for uniform ones.
    std::optional<double> fine_width{}, growth_length{}, largest_scale{};
    std::optional<Axis> fine_normal{};  ///< set only for graded grains in a box with a bore

    /// The smallest grain over the built-in shale's. The defaults that are lengths grow by this factor.
    [[nodiscard]] double relative_size() const { return min_diameter / 15e-6; }
    /// About how long the longest edges among the true grains are.
    [[nodiscard]] double longest_edge() const { return std::max(4 * min_diameter, 2 * max_diameter); }
};

/// A plane of weakness. Its angles are in degrees, and it lies as a layer of `Bedding` does.
struct Joint {
    double dip = 0, strike = 0, offset = 0;
    std::optional<double> spacing{}, radius{};
    std::optional<double> friction_angle{}, dilation_angle{};  ///< both are set unless the next two are
    std::optional<double> roughness{}, wall_strength{};
    std::optional<double> residual_friction_angle{};  ///< always set, once the case is resolved
    double weakening_slip = 0;
    double cohesion = 0, tensile_strength = 0;
    std::optional<double> dilation_slip{};
    double max_closure = 0, closure_stress = 0;
    double hydraulic_aperture = 0, hydraulic_dilation_ratio = 0;
};

struct Solid {
    double normal_modulus = 0;
    double shear_coupling = 0;
    double tensile_strength = 0;
    double shear_strength = 0;
    double characteristic_length = 0;
    double softening_exponent = 0;
    double friction = 0;
    double density = 0;
    double contact_friction = 0;

    std::optional<double> compressive_yield_strength{};  ///< without it no pore collapses
    double initial_hardening_ratio = 0;
    double final_hardening_ratio = 0;
    double transitional_strain_ratio = 0;
    double deviatoric_strain_threshold = 0;
    double deviatoric_damage = 0;
    double volumetric_strain_offset = 0;
    double volumetric_deviatoric_coupling = 0;
    double densification_ratio = 0;

    std::optional<double> transitional_stress{};  ///< without it the friction is constant
    double asymptotic_friction = 0;

    /// The rock's own drained constants, which case/elasticity.h reads. With the first two, the facets' two
    /// constants follow from these. Without them, the lattice is the plain LDPM.
    std::optional<double> youngs_modulus{}, poissons_ratio{};
    /// All five are set for an anisotropic rock, and the first three for no other.
    std::optional<double> youngs_modulus_along{}, poissons_ratio_along{}, shear_modulus_across{}, dip{},
        strike{};

    std::string law = "ldpm";      ///< the name of one of mechanics/laws/
    std::optional<Joint> joint{};  ///< only in the material of the edges that a joint cuts
};

enum class BiotLaw { constant, damage };
enum class CrackOpening { facet, volume_conserving };

struct Pores {
    double biot_coefficient = 0;
    double biot_modulus = 0;
    double permeability = 0;
    BiotLaw biot_law = BiotLaw::constant;
    CrackOpening crack_opening = CrackOpening::facet;
    double crack_conductance_factor = 1;
    double porosity = 0;  ///< with a liquid, it acts only through the default of `biot_modulus`
    /// What the pores gain per volume of rock and pore pressure, as the grains shrink: (b - phi) / K_s. It
    /// follows from the other constants, and has no key.
    double pore_compliance = 0;
    double klinkenberg_pressure = 0, stress_sensitivity = 0;
};

/// A family of parallel layers. With no dip and no strike they are level; a dip tilts their normal towards x.
struct Bedding {
    double dip = 0, strike = 0;  ///< in degrees; the strike then turns them about z
    double spacing = 0;
    double thickness = 0;
    double offset = 0;  ///< of one layer's middle from the specimen's centre, along the normal
    Solid solid;
    Pores pores;
};

/// One standard atmosphere, in Pa.
constexpr double atmosphere = 101325;

enum class Phase { liquid, gas };

struct Fluid {
    double viscosity = 0;
    double bulk_modulus = 0;
    double density = 0;
    Phase phase = Phase::liquid;
    double ambient_pressure = atmosphere, vapour_pressure = 0;  ///< both are absolute
    /// The name of a table's file, and its columns, which replace the constants above.
    std::optional<std::string> table{};
    std::optional<std::vector<double>> pressures{}, densities{}, viscosities{};

    /// Whether it is the liquid of constant bulk modulus, and neither a gas nor a table.
    [[nodiscard]] bool is_liquid() const { return phase == Phase::liquid && !pressures; }
};

enum class BoreholePort { inlet, outlet };

/// A hole along z. The inlet's starts at the top, and the outlet's at the base.
struct Borehole {
    BoreholePort port = BoreholePort::inlet;
    double x = 0, y = 0;  ///< from the specimen's axis
    double depth = 0, diameter = 0;
};

enum class Drainage { drained, undrained, dry };
enum class Ends { sliding, fixed, platens, guided };
enum class Wall { confined, rigid };

struct Test {
    std::string kind;
    std::vector<std::string> listed_keys;  ///< those that the kind takes, of the keys that are left to it
    Drainage drainage = Drainage::drained;
    Listed<double, "test.effective_confinement"> effective_confinement;
    std::optional<double> confining_pressure;  ///< the total one, if it holds while the pore pressures change
    std::optional<double> intermediate_confinement;  ///< without it, the effective confinement
    std::optional<double> axial_confinement;
    Listed<double, "test.inlet_pressure"> inlet_pressure;
    Listed<double, "test.outlet_pressure"> outlet_pressure;
    std::optional<double> displacement;
    std::optional<double> slip_past_peak;
    Listed<double, "test.velocity"> velocity;
    Listed<double, "test.ramp_time"> ramp_time;
    std::optional<std::vector<double>> sample_at;  ///< ascending, without repeats
    bool default_samples = false;                  ///< whether `sample_at` is the kind's, not the user's
    Listed<double, "test.static_friction"> static_friction;
    Listed<double, "test.kinetic_friction"> kinetic_friction;
    Listed<Ends, "test.ends"> ends;
    Listed<Wall, "test.wall"> wall;
    std::optional<double> frame_stiffness;
    std::optional<double> span;
    std::optional<double> load;
    std::optional<double> duration;
    std::optional<double> flow_rate;
    std::optional<double> pump_volume;
    std::optional<double> fracture_length;
    std::optional<double> inlet_volume, outlet_volume;  ///< an end that has one opens into a closed reservoir

    [[nodiscard]] bool has_reservoir() const { return inlet_volume || outlet_volume; }
    /// The mean pore pressure that the test starts from.
    [[nodiscard]] double first_pore_pressure() const {
        const double outlet = outlet_pressure.value_or(0);
        return has_reservoir() ? outlet : (inlet_pressure.value_or(outlet) + outlet) / 2;
    }
};

/// One [[stage]] table. It stands for as many stages as its longest list has values, and a single value holds
/// for all of them.
struct StageTable {
    using Values = std::optional<std::vector<double>>;
    Values displacement, stress, slip_past_peak;
    Values effective_confinement, intermediate_confinement, inlet_pressure, outlet_pressure, flow_rate;
    Values confining_pressure, fracture_length;
    Values velocity, duration;
};

enum class Inertia { quasi_static, dynamic };
enum class Kinematics { corotational, small_strain };
enum class LawCode { vectorised, plain };
enum class FlowScheme { backward_euler, crank_nicolson, steady };
enum class FlowSolver { automatic, direct, multigrid };

struct Solver {
    Inertia inertia = Inertia::quasi_static;
    Kinematics kinematics = Kinematics::corotational;
    LawCode facet_law = LawCode::vectorised;
    FlowScheme flow_scheme = FlowScheme::backward_euler;
    FlowSolver flow_solver = FlowSolver::automatic;
    std::optional<std::int64_t> steps;
    std::optional<std::int64_t> flow_steps;
    double damping = 0;
    double contact_stiffness = 0;
    double kinetic_energy_tolerance = 0;
    double law_tolerance = 0;

    /// Whether the cells have about the local damping of a quasi-static run, or more.
    [[nodiscard]] bool is_damped() const { return damping >= 0.2; }
};

struct OutputOptions {
    std::int64_t frames = 0;
};

struct Case {
    Specimen specimen;
    Grains grains;
    Solid solid;
    Pores pores;
    std::vector<Bedding> bedding;  ///< where families cross, the later one holds
    std::vector<Joint> joints;
    Fluid fluid;
    Test test;
    std::vector<Borehole> boreholes;
    std::vector<StageTable> stages;  ///< the loading programme; without one, `test` is its only stage
    Solver solver;
    OutputOptions output;
};

}  // namespace mldpm
