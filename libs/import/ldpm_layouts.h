// The LDPM preprocessor's other files, which hold a mesh's tetrahedra apart from its grains' sizes. `unit` is
// the length, in metres, of 1 in the files. Each function throws InputError, with the file and the line.
#pragma once

#include "import/ldpm_mesh.h"

namespace mldpm {

/// The nodes and tetrahedra of PREFIX-para-mesh.000.vtk or PREFIX-data-mesh.dat. All radii are 0.
[[nodiscard]] Mesh parse_bare_mesh(const NamedText& file, double unit);

/// Gives the nodes the sizes of the grains in PREFIX-para-particles.000.vtk that lie on them.
void take_radii_from_grains(Mesh& mesh, const NamedText& file, double unit);

/// Finds the radii that put the facets where PREFIX-data-facets.dat has them. `mesh` must have passed
/// `check_mesh`, and have its surface radius.
void take_radii_from_facets(Mesh& mesh, const NamedText& file, double unit);

}  // namespace mldpm
