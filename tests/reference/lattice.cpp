#include "reference/lattice.h"

#include <algorithm>

#include "lattice/tessellation.h"
#include "mechanics/volumetric_strain.h"

namespace mldpm {
namespace {

using Element = ReferenceLattice::Element;

/// The displacement jump at the facet's centroid, in the undeformed frame of its edge.
Vec3 small_strain_jump(const Element& facet, const Freedoms& first, const Freedoms& second) {
    const Vec3 offset = facet.frame.to_global(facet.offset);
    return facet.frame.to_local(second.linear + cross(second.angular, offset - facet.edge / 2) -
                                first.linear - cross(first.angular, offset + facet.edge / 2));
}

/// Carries the edge and its frame along, and returns the jump in the new frame.
Vec3 corotational_jump(Element& facet, const Freedoms& first, const Freedoms& second) {
    const Vec3 old_edge = facet.edge;
    const Vec3 shift = second.linear - first.linear;
    const Vec3 spin = (first.angular + second.angular) / 2;
    facet.edge += shift;

    const Vec3 n = unit(facet.edge);
    const Vec3 twisted = facet.frame.m + dot(spin, n) * cross(n, facet.frame.m);
    const Vec3 m = unit(twisted - dot(twisted, n) * n);
    facet.frame = {n, m, cross(n, m)};

    // The rotation acts on the edge at mid-step, and the normal jump is the change in length, so that a rigid
    // rotation gives no jump.
    Vec3 jump = facet.frame.to_local(shift - cross(spin, (old_edge + facet.edge) / 2));
    jump.x = norm(facet.edge) - norm(old_edge);
    return jump + cross(facet.frame.to_local(second.angular - first.angular), facet.offset);
}

}  // namespace

ReferenceLattice::ReferenceLattice(const Mesh& mesh, const Rock& rock, Kinematics kinematics)
    : mesh_(mesh), rock_(rock), kinematics_(kinematics), displacement_(mesh.nodes.size()) {
    const Edges edges = find_edges(mesh);
    for (std::size_t tet = 0; tet < mesh.tets.size(); ++tet) {
        const auto geometry = tet_facets(mesh, tet);
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            const auto [i, j] = tet_edges[k / 2];
            Element& facet = facets_.emplace_back();
            facet.first = std::min(mesh.tets[tet][i], mesh.tets[tet][j]);
            facet.second = std::max(mesh.tets[tet][i], mesh.tets[tet][j]);
            facet.material = rock.of_edge[edges.find(facet.first, facet.second)];
            facet.area = geometry[k].area;
            facet.edge = mesh.nodes[facet.second] - mesh.nodes[facet.first];
            facet.length = norm(facet.edge);
            facet.frame = frame_along(facet.edge);
            facet.offset =
                facet.frame.to_local(geometry[k].centroid - mesh.nodes[facet.first] - facet.edge / 2);
        }
    }
}

double ReferenceLattice::tet_strain(std::size_t tet) const {
    std::array<Vec3, 4> corners;
    std::array<Vec3, 4> moved;
    for (std::size_t k = 0; k < corners.size(); ++k) {
        corners[k] = mesh_.nodes[mesh_.tets[tet][k]];
        moved[k] = displacement_[mesh_.tets[tet][k]];
    }
    return volumetric_strain(corners, moved, kinematics_);
}

std::vector<Freedoms> ReferenceLattice::deform(std::span<const Freedoms> increment,
                                               std::span<const double> pressure) {
    for (std::size_t node = 0; node < increment.size(); ++node) {
        displacement_[node] += increment[node].linear;
    }
    std::vector<Freedoms> forces(increment.size());
    for (std::size_t k = 0; k < facets_.size(); ++k) {
        Element& facet = facets_[k];
        const Vec3 jump = kinematics_ == Kinematics::corotational
                              ? corotational_jump(facet, increment[facet.first], increment[facet.second])
                              : small_strain_jump(facet, increment[facet.first], increment[facet.second]);
        const Solid& solid = rock_.materials[facet.material].solid;
        facet.state = strained(solid, facet.length, facet.state, facet.state.strain + jump / facet.length,
                               tet_strain(k / facets_per_tet));

        const Pores& pores = rock_.in_tet(k / facets_per_tet).pores;
        double biot = pores.biot_coefficient;
        if (pores.biot_law == BiotLaw::damage && facet.state.strain.x > 0) {
            biot += (1 - biot) * crack_opening(solid, facet.length, facet.state) /
                    (facet.length * facet.state.strain.x);
        }
        Vec3 total_stress = facet.state.stress;
        total_stress.x -= pressure.empty() ? 0 : biot * pressure[k / facets_per_tet];
        const Vec3 force = facet.area * facet.frame.to_global(total_stress);
        const Vec3 offset = facet.frame.to_global(facet.offset);
        forces[facet.first].linear += force;
        forces[facet.first].angular += cross(offset + facet.edge / 2, force);
        forces[facet.second].linear -= force;
        forces[facet.second].angular -= cross(offset - facet.edge / 2, force);
    }
    return forces;
}

}  // namespace mldpm
