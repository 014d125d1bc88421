// Stokes flow through voxels, by lattice Boltzmann on nineteen velocities with two relaxation times
// (Ginzburg, Verhaeghe and d'Humieres 2008). It shares nothing with libs/flow, which it is there to check.
#pragma once

#include "stokes/voxels.h"

namespace mldpm {

struct StokesFlow {
    double conductance = 0;  ///< the discharge times the viscosity over the pressure drop, in voxels
    std::int64_t voxels = 0, steps = 0;
};

/// The steady flow from the inlet to the outlet, which should lie at the highest and the lowest z. Throws
/// Failure if it does not settle.
[[nodiscard]] StokesFlow solve_stokes(const Voxels& voxels);

}  // namespace mldpm
