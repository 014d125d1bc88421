// Puts a lattice into an elastic or a cracked state without running a test.
#pragma once

#include "core/random.h"
#include "mechanics/facet_lattice.h"
#include "reference/lattice.h"

namespace mldpm {

/// Random motion, of about this many times the strain at which a facet yields.
inline std::vector<Freedoms> random_motion(const Mesh& mesh, const Case& shale, double size) {
    Random random(1);
    const auto vector = [&](double scale) {
        return scale * Vec3{random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)};
    };
    const double strain = size * shale.solid.tensile_strength / shale.solid.normal_modulus;
    std::vector<Freedoms> motion(mesh.nodes.size());
    for (Freedoms& node : motion) {
        node = {vector(strain * shale.grains.min_diameter), vector(strain)};
    }
    return motion;
}

inline void set_motion(FacetLattice& lattice, const std::vector<Freedoms>& motion) {
    for (std::size_t node = 0; node < motion.size(); ++node) {
        lattice.increments()[node] =
            make_record(motion[node].linear / lattice.units().length, motion[node].angular);
    }
}

}  // namespace mldpm
