// A plain, double-precision computation of the lattice's forces, one facet at a time. The tests compare the
// SIMD kernel with it.
#pragma once

#include <span>
#include <vector>

#include "lattice/rock.h"
#include "reference/law.h"

namespace mldpm {

/// A translation and a rotation, or a force and a moment.
struct Freedoms {
    Vec3 linear, angular;
};

class ReferenceLattice {
public:
    /// One facet: its two nodes, its geometry in SI units, and its state.
    struct Element {
        Index first = 0, second = 0;
        std::uint8_t material = 0;
        double area = 0;
        double length = 0;  ///< of the undeformed edge
        Vec3 edge;          ///< the current vector from the first node to the second
        EdgeFrame frame;
        Vec3 offset;  ///< of the centroid from the edge's midpoint, in the frame
        FacetState state;
    };

    ReferenceLattice(const Mesh& mesh, const Rock& rock, Kinematics kinematics);

    /// Moves each node by its `increment`, and returns the force and moment that the facets then exert on it.
    /// `pressure` holds each tetrahedron's pore pressure, in Pa, or is empty for a dry specimen.
    std::vector<Freedoms> deform(std::span<const Freedoms> increment, std::span<const double> pressure);

    [[nodiscard]] const std::vector<Element>& facets() const { return facets_; }

private:
    [[nodiscard]] double tet_strain(std::size_t tet) const;

    Mesh mesh_;
    Rock rock_;
    Kinematics kinematics_;
    std::vector<Element> facets_;
    std::vector<Vec3> displacement_;
};

}  // namespace mldpm
