// Measures the elastic constants that a mesh's lattice has by itself, which the added strain must make up
// for.
#pragma once

#include <vector>

#include "case/elasticity.h"
#include "laboratory/exterior.h"
#include "lattice/rock.h"

namespace mldpm {

/// For each of the rock's materials, what `FacetLattice::add_strain` takes. Empty if all are of the plain
/// lattice. Collective.
///
/// A copy of the mesh is filled with the material, with the added strain of a typical lattice, and is
/// squeezed along z between frictionless ends. Its mean stress and mean strain give its constants, whatever
/// its shape. By as much as those miss the material's, this lattice differs from the typical one.
[[nodiscard]] std::vector<Elasticity> measure_lattice(const Rock& rock, const Exterior& exterior,
                                                      const Edges& edges);

}  // namespace mldpm
