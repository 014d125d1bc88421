// Meshes from the Northwestern LDPM preprocessor, whose files all start with one prefix.
#pragma once

#include <string>
#include <string_view>

#include "case/case.h"
#include "lattice/mesh.h"

namespace mldpm {

/// A file's bytes, in any common encoding, and its name in messages.
struct NamedText {
    std::string_view bytes;
    std::string name;
};

/// PREFIX-data-particles.dat and PREFIX-data-tets.dat. Rows are "n x y z d" and four node numbers, below a
/// `//` header, a `#` header or none. Either file may count from 0 or from 1. `unit` is the length, in
/// metres, of 1 in the files. Nodes and tetrahedra keep their order. Throws InputError, with the file and the
/// line, unless the two make a sound mesh.
[[nodiscard]] Mesh parse_ldpm_mesh(const NamedText& particles, const NamedText& tets, double unit,
                                   double min_diameter);

/// Reads the particles and the tets file or, without those, whichever others make up the mesh. Throws
/// InputError if they are unreadable, invalid or not enough.
[[nodiscard]] Mesh read_ldpm_mesh(const Case& resolved);

}  // namespace mldpm
