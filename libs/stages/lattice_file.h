// The groups /mesh and /dual. A later stage passes them on with `root.copy_from(input.root(), "mesh")`.
#pragma once

#include "hdf5/hdf5.h"
#include "lattice/dual.h"
#include "lattice/mesh.h"

namespace mldpm {

/// Also writes the facets' areas, which only outside readers need.
void write_mesh(const hdf5::Group& root, const Mesh& mesh);
/// Throws InputError unless the mesh passes `check_mesh`.
[[nodiscard]] Mesh read_mesh(const hdf5::Group& root);

void write_dual(const hdf5::Group& root, const DualLattice& dual);
/// Throws InputError unless the lattice passes `check_dual`.
[[nodiscard]] DualLattice read_dual(const hdf5::Group& root, const Mesh& mesh);

}  // namespace mldpm
