// A test as the solver sees it: named actuators, named gauges and a list of stages.
#pragma once

#include <optional>

#include "case/case.h"
#include "flow/conduits.h"
#include "laboratory/exterior.h"
#include "laboratory/stage.h"
#include "lattice/results.h"

namespace mldpm {

/// A pressure on a part of the surface. The stages set it by its name.
struct PressureActuator {
    std::string name;
    Pressure pressure;
};

/// A platen or a grip. A platen is in place from the start, and a grip closes once the specimen is seated.
struct SupportActuator {
    std::string name;
    Support support;
};

/// A smooth platen that bears what a pressure has beyond the confinement, as in a true triaxial cell. A fluid
/// at that pressure would push loosened cells in one by one, and so wedge the specimen apart.
struct Ram {
    std::string support, pressure;  ///< their names
    double area = 0;                ///< of the face that it presses on
};

/// The support whose travel and force are the test's displacement and force.
struct MovingEnd {
    std::string support;
    /// An estimate of the displacement at the peak, which sets the pace of a quasi-static test.
    double peak_displacement = 0;
    double peak_force = 0;  ///< an estimate, likewise
    /// The share of that displacement over which such a test gathers speed, so that it does not ring.
    double gentle_start = 0.15;
    /// 1 if a positive displacement presses the specimen, and -1 if it pulls.
    double sense = 1;
    /// The area on which a platen stands in for the confinement. The test's force leaves that share out.
    double covered_area = 0;
    /// A spring between the drive and the end, which bears the test's force. The test's displacement is then
    /// the drive's, but `peak_displacement` stays the end's own.
    std::optional<double> frame_stiffness{};

    /// How much further than the end the drive has to go to reach the peak.
    [[nodiscard]] double frame_stretch() const { return frame_stiffness ? peak_force / *frame_stiffness : 0; }
};

/// How to tell that one crack has broken the specimen. A test ends there if its case gives it no other end.
struct Breakage {
    /// The force has fallen to this share of its largest so far,
    double force_share = 0;
    /// and this gauge reads this much or more, which rules out a crumbling under the load.
    std::string gauge;
    double opening = 0;
    /// Both have held over this much of the end's travel, which rules out a bounce.
    double travel = 0;
    /// Whether the pieces go on to bear more. If so, the test ends here even short of its displacement.
    bool pieces_recover = false;
};

/// Where water enters and leaves.
struct FluidPorts {
    std::vector<Side> sides;  ///< by triangle of the surface
    std::vector<Well> wells;
    /// The inlet's weight in the mean pore pressure. The outlet has the rest.
    double inlet_weight = 0.5;
    /// The water in each closed port, such as a bore and its pump. It is 0 for a port that is held at its
    /// pressure.
    ByPort<double> volumes{};
    Gauge bore_expansion;       ///< the volume that a closed inlet has gained
    double volume_to_pump = 0;  ///< an estimate of what it takes to break a bore, which sets the pace
    /// Whether the specimen is sealed while it is seated, whatever happens afterwards.
    bool seated_undrained = false;
    /// Whether the pressures must follow the solid at every step, though the specimen drains.
    bool is_tight = false;

    [[nodiscard]] bool has_closed() const { return volumes[Side::inlet] > 0 || volumes[Side::outlet] > 0; }
};

/// A column of the history, which counts from the end of the seating.
struct NamedGauge {
    std::string name, units;
    Gauge gauge;
};

struct Rig {
    std::vector<std::string> traits;  ///< from the namespace `trait` of lattice/results.h

    std::vector<PressureActuator> pressures;
    std::vector<SupportActuator> supports;
    std::vector<Ram> rams;
    std::vector<Roller> rollers;
    FluidPorts ports;

    /// Every rig starts with the aperture, the axial strain and the lateral strain.
    std::vector<NamedGauge> gauges;

    /// The test's stress and displacement are those of the moving end. Without one, they are the pressure
    /// named `main_pressure` and the reading of `load_point`.
    std::optional<MovingEnd> moving_end;
    std::string main_pressure;
    Gauge load_point;
    std::optional<Breakage> breakage;

    /// Stage 0 is the seating, in which the pressures rise from 0 and the specimen finds its equilibrium.
    std::vector<Stage> stages;
    double seating_crossings = 12;  ///< how often a wave can cross the specimen during the seating

    /// The length of a bar that has as much kinetic energy for its elastic energy, when it is loaded as fast.
    /// It sets the pace of a quasi-static test.
    double wave_path = 0;

    std::optional<double> diameter;
    Vec3 axis;  ///< a point on the specimen's axis
    double height = 0;
    std::string shape_note;  ///< why the specimen gives no modulus and no permeability; empty for a prism
    double end_area = 0;     ///< the cross-section, for permeability
    double loaded_area = 0;  ///< the test's stress is its force over this
    std::optional<double> crack_area;  ///< the work of fracture is spread over this
    /// The b by which the case's effective confinement is defined; 0 in a dry test.
    double biot_coefficient = 0;

    /// The rock's prevailing material and its lowest strengths, from which the test estimates its pace and
    /// its default loads.
    Material material;
    double lowest_tensile_strength = 0, lowest_shear_strength = 0;

    std::vector<Joint>
        planes;              ///< the joints and the weak layers' planes, which may slip at a far lower load
    bool has_joint = false;  ///< whether the case has a [[joint]], whose means the history then holds

    std::vector<std::string> warnings;  ///< about the specimen, for the run's summary

    [[nodiscard]] bool has(std::string_view trait) const;
    [[nodiscard]] bool has_bore() const { return has(trait::bore); }
    /// Whether the fluid drives the test. If so, each flow step precedes its mechanical steps.
    [[nodiscard]] bool is_led_by_water() const;

    /// b times the mean pore pressure, in Pa. As a load all round and a push on every facet, it would do
    /// nothing to a continuum, but it bursts cells off a lattice's rough surface and out of its cracks. So
    /// the loads and the facets both leave it out.
    [[nodiscard]] double balanced_pressure(ByPort<double> pressures) const;
    [[nodiscard]] double balanced_pressure(const Stage& stage) const;

    /// The place of a support in its list. Throws Failure if there is none of that name.
    [[nodiscard]] std::size_t support_index(std::string_view name) const;

    /// What acts on the specimen during the seating, or after it.
    [[nodiscard]] Boundary boundary(bool seated) const;
};

/// The rig of the case's kind of test, with the case's loading programme. Also fills in the keys of `test`
/// that the user left to the run. Throws InputError if the shape does not suit the test.
[[nodiscard]] Rig make_rig(Case& resolved, const Exterior& exterior, const Rock& rock);

/// The top is the inlet, the base the outlet, and the wall is sealed.
[[nodiscard]] std::vector<Side> axial_sides(const Exterior& exterior);

}  // namespace mldpm
