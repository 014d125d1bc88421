// Meshes from the Northwestern LDPM preprocessor: PREFIX-data-particles.dat and PREFIX-data-tets.dat.
#pragma once

#include <array>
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

/// Rows are "n x y z d" and four node numbers, below a `//` header, a `#` header or none. Either file may
/// count from 0 or from 1. `unit` is the length, in metres, of 1 in the files. Nodes and tetrahedra keep
/// their order. Throws InputError, with the file and the line, unless the two make a sound mesh.
[[nodiscard]] Mesh parse_ldpm_mesh(const NamedText& particles, const NamedText& tets, double unit,
                                   double min_diameter);

/// The particles file and the tets file that `specimen.file` names.
[[nodiscard]] std::array<std::string, 2> ldpm_mesh_files(const Specimen& specimen);

/// Reads and parses the files that `ldpm_mesh_files` names. Throws InputError if they are unreadable or
/// invalid.
[[nodiscard]] Mesh read_ldpm_mesh(const Case& resolved);

}  // namespace mldpm
