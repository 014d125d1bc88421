// How easily water passes the flow lattice's elements: Darcy flow in the matrix, and beside it Poiseuille
// flow along the cracks. The geometry is that of the undeformed mesh.
#pragma once

#include <cstdint>
#include <span>

#include "case/case.h"
#include "flow/network.h"
#include "lattice/dual.h"
#include "lattice/rock.h"

namespace mldpm {

/// What lies beyond a boundary-layer element. The two ends have given pressures. A bore's is unknown: it is
/// one more node of the network, after the tetrahedra, and the last rank owns it.
enum class Side : std::uint8_t { sealed, inlet, outlet, bore };

/// A boundary-layer element that is not sealed.
struct Port {
    Index tet = 0;
    std::uint8_t face = 0;
    Side side = Side::sealed;
    double area = 0, length = 0;
    double cracks = 0;  ///< kappa_c, the permeability that the cracks add
    double conductance = 0;
};

/// The two corrections with which the lattice conducts what its rock and its gaps would.
struct Corrections {
    /// On the matrix's permeability. The flux between two points is not consistent on this lattice, which
    /// conducts about a twelfth too little without it.
    double matrix_factor = 1;
    /// Whether a crack's width is taken across its facet, which is slanted to the edge along which it opens.
    bool slant = false;
};

class Conduits {
public:
    /// `sides` is by boundary-layer element. `mesh` must outlive this.
    Conduits(const Mesh& mesh, DualLattice dual, std::span<const Side> sides);

    /// `materials` is by tetrahedron. Until this is called nothing conducts.
    void set_rock(const Rock& rock, std::span<const std::uint8_t> materials, Corrections corrections = {});

    /// Finds the cracks' permeabilities from each facet's opening. Until this is called there are none.
    /// Collective.
    void set_cracks(std::span<const float> opening);

    /// Sets every conductance, in volume at the reference density per time and pressure. The water's density
    /// is taken at `pressure`, which must have its ghosts' values. Collective.
    void update(const Fluid& fluid, std::span<const double> pressure);

    /// The inner elements and those to a bore. The ground is the caller's to fill in.
    [[nodiscard]] Network& network() { return network_; }
    [[nodiscard]] const Network& network() const { return network_; }
    [[nodiscard]] std::span<const Port> ports() const { return ports_; }
    /// Whether some of the matrix does not conduct, so that a pressure may be tied to no port.
    [[nodiscard]] bool has_impermeable_parts() const { return has_impermeable_parts_; }
    [[nodiscard]] bool has_bore() const { return network_.size() > mesh_.tets.size(); }

    /// Gives the bore's links the conductances that they have at their tetrahedra, in a copy of `network()`.
    /// Collective.
    void mirror_bore_links(Network& network) const;

private:
    void add_bore();

    const Mesh& mesh_;
    DualLattice dual_;
    Field face_area_, cracks_;  ///< by inner element; the second is kappa_c
    Field permeability_;        ///< of the matrix, by tetrahedron
    bool slant_ = false, has_impermeable_parts_ = true;
    std::vector<float> crack_factor_;
    std::vector<Port> ports_, bore_ports_;
    Network network_;
};

}  // namespace mldpm
