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
#include "mechanics/facet_lattice.h"

namespace mldpm {

[[nodiscard]] bool is_tight_while_loading(const Case& resolved);

/// How much stiffer than the dry lattice a tightly coupled one can be.
[[nodiscard]] double undrained_stiffening(const Rock& rock);

class Coupling {
public:
    /// Finds the intact permeability, and puts the pressure for the seating on `lattice`, which must outlive
    /// the coupling.
    Coupling(const Case& resolved, const Rig& rig, const Exterior& exterior, const Mesh& mesh,
             DualLattice dual, FacetLattice& lattice);

    /// For a specimen that is seated undrained, when this share of its first pressure is due.
    void follow_seating(double share);
    void begin_loading(double bore_expansion);
    /// The tight coupling's part of a mechanical step.
    void follow_solid(double share = 1);
    /// A bore's pressure always follows its volume at every step. Returns that pressure.
    double follow_bore(double expansion);
    void flow(double time_step);

    [[nodiscard]] const PoreFluid& fluid() const { return fluid_; }
    [[nodiscard]] double intact_permeability() const { return intact_permeability_; }
    /// At the end of any flow step so far.
    [[nodiscard]] double lowest_pressure() const { return lowest_pressure_; }

    void archive(Archive& archive);

private:
    void read_solid();
    void load_solid(double share = 1);

    Test test_;
    double balanced_pressure_;
    bool seated_undrained_, tight_;
    FacetLattice& lattice_;
    PoreFluid fluid_;
    double intact_permeability_ = 0;
    double seated_expansion_ = 0;
    double lowest_pressure_ = 0;
};

}  // namespace mldpm
