// A small piece of shale, and ways to move it.
#pragma once

#include "mechanics/facet_lattice.h"
#include "reference/lattice.h"
#include "unit/lattice/fixtures.h"

namespace mldpm {

inline const Solid shale{.normal_modulus = 118600e6,
                         .shear_coupling = 0.1322,
                         .tensile_strength = 12e6,
                         .shear_strength = 24e6,
                         .characteristic_length = 1e-3,
                         .softening_exponent = 0.2,
                         .friction = 0.18,
                         .density = 2500};

/// The same with pores that collapse.
inline Solid porous_shale() {
    Solid solid = shale;
    solid.compressive_yield_strength = 100e6;
    solid.initial_hardening_ratio = 0.4;
    solid.final_hardening_ratio = 0.1;
    solid.transitional_strain_ratio = 4;
    solid.deviatoric_strain_threshold = 1;
    solid.deviatoric_damage = 5;
    solid.volumetric_strain_offset = 0.1;
    solid.densification_ratio = 1;
    return solid;
}

inline Rock uniform(const Mesh& mesh, const Solid& solid, const Pores& pores = {}) {
    return {{solid, pores}, mesh, find_edges(mesh)};
}

/// The kernel in the reference's terms.
class KernelLattice {
public:
    KernelLattice(const Mesh& mesh, const Rock& rock, Kinematics kinematics,
                  LawCode code = LawCode::vectorised)
        : lattice(mesh, find_edges(mesh), rock, kinematics, code) {}

    std::vector<Freedoms> deform(std::span<const Freedoms> increment) {
        const KernelUnits& units = lattice.units();
        for (std::size_t node = 0; node < increment.size(); ++node) {
            lattice.increments()[node] =
                make_record(increment[node].linear / units.length, increment[node].angular);
        }
        work += lattice.sweep({});
        for (const Chunk& chunk : lattice.chunks()) {
            lattice.collect_forces(chunk);
        }
        std::vector<Freedoms> forces;
        for (const NodeRecord& record : lattice.forces()) {
            forces.push_back({units.force * record.linear(), units.energy() * record.angular()});
        }
        return forces;
    }

    FacetLattice lattice;
    EdgeWork work;
};

inline double largest_stress(const ReferenceLattice& lattice) {
    double largest = 0;
    for (const auto& facet : lattice.facets()) {
        largest = std::max(largest, norm(facet.state.stress));
    }
    return largest;
}

}  // namespace mldpm
