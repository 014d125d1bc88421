// How easily water passes the flow lattice's elements: Darcy flow in the matrix, and beside it Poiseuille
// flow along the cracks and the joints. The geometry is that of the undeformed mesh. See "Flow" in
// docs/model.md.
#pragma once

#include <cstdint>
#include <span>

#include "case/equation_of_state.h"
#include "flow/wells.h"
#include "lattice/dual.h"
#include "lattice/rock.h"

namespace mldpm {

/// The two corrections with which the lattice conducts what its rock and its gaps would.
struct Corrections {
    /// A factor on the matrix's permeability. The flux between two points is not consistent on this lattice,
    /// which conducts about a twelfth too little without it.
    double matrix_factor = 1;
    /// Whether a crack's width is taken across its facet, which is slanted to the edge along which it opens.
    bool slant = false;
};

class Conduits {
public:
    /// `sides` says what lies beyond each boundary-layer element. A port with a volume is closed. `mesh` must
    /// outlive this. Collective.
    Conduits(const Mesh& mesh, DualLattice dual, std::span<const Side> sides,
             ByPort<double> port_volumes = {});

    /// Takes each tetrahedron's permeability from its material. Until this is called nothing conducts.
    void set_rock(const Rock& rock, Corrections corrections = {});

    /// Lowers the matrix's permeability by exp(-c sigma'), for the mean effective stress around each node,
    /// which must have its ghosts' values.
    void set_stresses(std::span<const double> mean_stress);

    /// Adds a borehole to its port, which must be a held one. The rock must have been set. Collective.
    void drill(const Well& well);

    /// Finds the cracks' permeabilities from each facet's opening, which on a joint is its hydraulic
    /// aperture. Until this is called there are none. Collective.
    void set_cracks(std::span<const float> opening);

    /// Sets every conductance, in volume at the reference density per time and pressure. The fluid is at
    /// `pressure`, which must have its ghosts' values, and in the held ports at `given`. Collective.
    void update(const EquationOfState& fluid, std::span<const double> pressure, ByPort<double> given);

    /// The inner elements and those to closed ports. The caller fills in the conductances to the ground.
    [[nodiscard]] Network& network() { return network_; }
    [[nodiscard]] const Network& network() const { return network_; }
    [[nodiscard]] const Ports& ports() const { return ports_; }
    /// Whether some of the matrix does not conduct, so that a pressure may be tied to no port.
    [[nodiscard]] bool has_impermeable_parts() const { return has_impermeable_parts_; }

private:
    void set_joints(std::span<const float> opening);

    [[nodiscard]] const Pores& pores(std::size_t tet) const { return pores_[material_[tet]]; }

    const Mesh& mesh_;
    DualLattice dual_;
    Field cracks_;  ///< kappa_c, by inner element
    Field joints_;  ///< by inner element, as `Mouth::joints`; empty if there are none
    Planes planes_;
    Field permeability_;  ///< of the matrix, by tetrahedron
    Corrections corrections_;
    bool has_impermeable_parts_ = true;
    std::vector<Pores> pores_;            ///< by material
    std::vector<std::uint8_t> material_;  ///< by tetrahedron
    Ports ports_;
    Network network_;
};

}  // namespace mldpm
