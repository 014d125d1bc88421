// The longest step with which central differences are stable.
#pragma once

#include <span>

#include "mechanics/facet_lattice.h"
#include "mechanics/masses.h"

namespace mldpm {

/// Estimates the critical time step 2 / omega_max, in s, by Lanczos iteration on the elastic stiffness that
/// the kernel applies. `masses` are the true or scaled masses of the cells. The stiffness is multiplied by
/// `stiffening`, and `springs` adds a translational stiffness to each node, in N/m. Water of `water_modulus`
/// is trapped in every tetrahedron. With compaction, the whole stiffness is assumed to grow to the densified
/// modulus. The estimate converges from above and is within about one percent. The lattice must not have been
/// loaded yet.
[[nodiscard]] double critical_step(FacetLattice& lattice, std::span<const CellDiagonal> masses,
                                   std::span<const double> springs, double stiffening,
                                   double water_modulus = 0);

}  // namespace mldpm
