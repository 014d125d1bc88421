// A kind of test is one function that describes its rig. To add one, write it in a file of its own, and
// register it in rig.cpp and among the choices of `test.kind`.
#pragma once

#include <optional>

#include "case/case.h"
#include "flow/conduits.h"
#include "laboratory/exterior.h"

namespace mldpm {

/// What changes once the specimen is seated.
enum class Control {
    displacement,  ///< the top travels
    rising_load,   ///< the pressure rises steadily
    held_load,     ///< the pressure stays, and the water drains
    pumped         ///< water enters a bore
};

struct Rig {
    Control control = Control::displacement;
    /// The loads of both are for a pressure of 1 Pa.
    Boundary seating, loading;
    /// b times the mean pore pressure. As a load all round and a push on every facet, it would do nothing to
    /// a continuum, but it bursts cells off a lattice's rough surface and out of its cracks. So both leave it
    /// out.
    double balanced_pressure = 0;
    /// On the surface, less that.
    double seated_pressure = 0, final_pressure = 0;

    /// The displacement that goes with a pressure, where none is prescribed.
    Gauge load_point;

    /// 1 if the top is pulled up, -1 if it is pushed down.
    double direction = -1;
    /// The force with which a top platen only stands in for the confinement, and the one that seats it.
    double confinement_share = 0, seating_force = 0;
    /// A guess, which sets no more than the pace of a quasi-static test.
    double peak_displacement = 0;
    /// The share of that over which such a test gathers speed, so that it does not ring.
    double gentle_start = 0.15;

    /// In wave crossings.
    double seating_length = 12;
    /// The specimen is seated without drainage, whatever happens afterwards.
    bool seated_undrained = false;
    /// By triangle of the surface.
    std::vector<Side> sides;
    /// The water in the bore and its pump.
    double bore_volume = 0;

    std::optional<double> diameter;
    double height = 0;
    double end_area = 0;     ///< the cross-section, for permeability
    double loaded_area = 0;  ///< for stress

    /// Then each flow step comes first, and the solid settles to its pressures before a row is recorded.
    [[nodiscard]] bool is_led_by_water() const {
        return control == Control::held_load || control == Control::pumped;
    }
};

/// Also fills in the keys of `test` that the user left to the run. Throws InputError if the shape does not
/// suit the test.
[[nodiscard]] Rig make_rig(Case& resolved, const Exterior& exterior);

// Each is handed a rig with the specimen's sizes and the confinement filled in.
void rig_direct_shear(Rig& rig, Case& resolved, const Exterior& exterior);
void rig_axial(Rig& rig, Case& resolved, const Exterior& exterior);
void rig_hydrostatic(Rig& rig, Case& resolved, const Exterior& exterior);
void rig_consolidation(Rig& rig, Case& resolved, const Exterior& exterior);
void rig_injection(Rig& rig, Case& resolved, const Exterior& exterior);

/// The top is the inlet, the base the outlet, and the wall is sealed.
[[nodiscard]] std::vector<Side> axial_sides(const Exterior& exterior);
/// The top's travel towards the base.
[[nodiscard]] Gauge settlement(const Exterior& exterior);

/// The lowest of one strength in the host rock and its layers.
[[nodiscard]] double weakest(const Case& resolved, double Solid::*strength);

/// Young's modulus if every facet followed the mean strain: a few percent above the lattice's own.
[[nodiscard]] double nominal_youngs_modulus(const Solid& solid);

}  // namespace mldpm
