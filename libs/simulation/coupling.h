// The two-way exchange between the solid and the water. The solid gives its facets' jumps, and gets back the
// pressure of each tetrahedron.
//
// When the water has time to drain, the two take turns, and the fixed-stress split keeps that stable. In a
// dynamic or undrained test, or in a crack that the water itself drives, a pressure that lagged would feed
// energy in. There it is `tight`: it follows each tetrahedron's volume at every mechanical step, and a flow
// step only moves the water.
#pragma once

#include "flow/pore_fluid.h"
#include "laboratory/rig.h"
#include "mechanics/body.h"
#include "simulation/history.h"

namespace mldpm {

class Coupling {
public:
    /// Puts the pressure for the seating on `body`. It, `rig` and the mesh must outlive the coupling.
    /// `matrix_factor` is the Permeameter's.
    Coupling(const Case& resolved, const Rig& rig, const Exterior& exterior, const Rock& rock,
             DualLattice dual, double matrix_factor, Body& body);

    /// Whether the pressure now follows the solid at every mechanical step.
    [[nodiscard]] bool is_tight() const { return state_.seated ? tight_ : rig_.ports.seated_undrained; }
    /// The tight coupling's part of a mechanical step. A specimen that is seated undrained is filled to
    /// `seated_share` of its first pressure.
    void follow_solid(double seated_share);
    /// Brings the water into equilibrium with the seated solid.
    void end_seating();
    /// Sets the pressures of the closed reservoirs that a stage charges at its start.
    void charge_reservoirs(const Stage& stage);
    /// A bore's pressure follows its volume at every step. Returns it, less the balanced pressure.
    double follow_bore();
    /// One flow step, which ends with these values at the ports.
    void flow(double time_step, const PortValues& ports);

    /// Fills in the row's columns of the water. It must already have the ports' setpoints.
    void measure(Row& row) const;
    [[nodiscard]] const PoreFluid& fluid() const { return fluid_; }
    [[nodiscard]] PoreFluid& fluid() { return fluid_; }

    void archive(Archive& archive);

private:
    /// Tells the water the cracks' openings and the volumes, for a flow step.
    void read_solid();
    /// Sets the pressures that keep each tetrahedron's water, and puts them on the solid.
    void trap_water(double seated_share);
    void load_solid(double share = 1);

    const Rig& rig_;
    PortValues seated_ports_;
    bool tight_, steady_;
    Body& body_;
    PoreFluid fluid_;

    struct State {
        double balanced_pressure =
            0;  ///< what Rig::balanced_pressure gives for the last flow step's port pressures
        double seated_expansion = 0;
        bool seated = false;
    } state_;
};

}  // namespace mldpm
