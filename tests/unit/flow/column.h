// Small specimens with their inlet on top and their outlet below.
#pragma once

#include "flow/pore_fluid.h"
#include "lattice/tessellation.h"
#include "unit/lattice/fixtures.h"

namespace mldpm {

/// So stiff that its density is constant.
constexpr Fluid water{.viscosity = 1e-3, .bulk_modulus = 1e30, .density = 1000};

inline Rock porous(const Mesh& mesh, const Pores& pores) {
    return {{{}, pores}, mesh};
}

inline PoreFluid pore_fluid(const Mesh& mesh, const Pores& pores, const PoreFluid::Options& options) {
    const DualLattice dual = build_dual(mesh);
    std::vector<Side> sides;
    for (std::size_t k = 0; k < dual.boundary_tets.size(); ++k) {
        const double upward = unit(face_vector(mesh, dual.boundary_tets[k], dual.boundary_faces[k])).z;
        sides.push_back(upward > 0.99 ? Side::inlet : upward < -0.99 ? Side::outlet : Side::sealed);
    }
    return {mesh, dual, sides, porous(mesh, pores), options};
}

}  // namespace mldpm
