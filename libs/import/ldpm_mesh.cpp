#include "import/ldpm_mesh.h"

#include <algorithm>
#include <filesystem>
#include <limits>

#include "core/error.h"
#include "core/progress.h"
#include "import/number_rows.h"
#include "lattice/dual.h"
#include "lattice/tessellation.h"
#include "system/input.h"
#include "system/memory.h"

namespace mldpm {
namespace {

void parse_particles(const NamedText& file, double unit, Mesh& mesh) {
    NumberRows row(file.bytes, file.name, {"n", "x", "y", "z", "d"});
    for (double expected = 0; row.next(); ++expected) {
        if (mesh.nodes.empty() && row[0] == 1) {
            expected = 1;
        }
        if (row[0] != expected) {
            throw InputError(
                "{}: particle {} stands where {} should.\n  Number the particles in order, from 0 or 1.",
                row.place(), row[0], expected);
        }
        if (row[4] < 0) {
            throw InputError("{}: the diameter is {}.\n  It must be positive, or 0 for a surface node.",
                             row.place(), row[4]);
        }
        mesh.nodes.push_back(unit * Vec3{row[1], row[2], row[3]});
        mesh.radius.push_back(unit * row[4] / 2);
    }
    if (mesh.nodes.empty()) {
        throw InputError("{} has no particles.\n  Export the mesh again.", file.name);
    }
}

void parse_tets(const NamedText& file, Mesh& mesh) {
    // Every node is in some tetrahedron, so the numbers show whether they start at 0 or at 1.
    const auto count = static_cast<double>(mesh.nodes.size());
    bool from_zero = false, from_one = false;
    NumberRows row(file.bytes, file.name, {"node 1", "node 2", "node 3", "node 4"});
    while (row.next()) {
        if (mesh.tets.size() >= std::numeric_limits<Index>::max() / facets_per_tet) {
            throw InputError("{}: 32-bit indices allow no more tetrahedra.\n  Use a smaller mesh.",
                             row.place());
        }
        auto& tet = mesh.tets.emplace_back();
        for (std::size_t k = 0; k < tet.size(); ++k) {
            from_zero = from_zero || row[k] == 0;
            from_one = from_one || row[k] == count;
            if (row[k] < 0 || row[k] > count || row[k] != std::floor(row[k])) {
                throw InputError(
                    "{}: there is no node {} among the {} particles.\n"
                    "  Check that both files are whole and of the same mesh.",
                    row.place(), row[k], count);
            }
            if (from_zero && from_one) {
                throw InputError(
                    "{}: the nodes run from 0 to {}, but there are only {} particles.\n"
                    "  Check that both files are whole and of the same mesh.",
                    row.place(), count, count);
            }
            tet[k] = static_cast<Index>(row[k]);
        }
    }
    if (mesh.tets.empty()) {
        throw InputError("{} has no tetrahedra.\n  Export the mesh again.", file.name);
    }
    if (from_one) {
        for (auto& [a, b, c, d] : mesh.tets) {
            --a, --b, --c, --d;
        }
    }
}

/// The smallest grain diameter, in m, or infinity if the mesh has only surface nodes.
double smallest_diameter(const Mesh& mesh) {
    double smallest = std::numeric_limits<double>::infinity();
    for (const double radius : mesh.radius) {
        smallest = radius > 0 ? std::min(smallest, 2 * radius) : smallest;
    }
    return smallest;
}

/// Warns of signs of a wrong unit, a wrong diameter or a truncated file. They are not errors, because a valid
/// mesh can show them too.
void warn_of_likely_mistakes(const Mesh& mesh, const DualLattice& dual, double min_diameter,
                             const std::string& name) {
    if (const double ratio = smallest_diameter(mesh) / min_diameter; std::isfinite(ratio) && ratio > 1.5) {
        warn(
            fmt::format("the mesh's smallest grain is {:.4g} times grains.min_diameter. Check that key and "
                        "specimen.unit.",
                        ratio));
    }
    if (const std::size_t folded = count_folded_tets(mesh); folded > 0) {
        warn(
            fmt::format("{}: the facets of {} tetrahedra fold over, so their cells overlap. Check that "
                        "grains.min_diameter is the mesh's.",
                        name, folded));
    }
    for (std::size_t face = 0; face < dual.boundary_tets.size(); ++face) {
        for (const int corner : tet_faces[dual.boundary_faces[face]]) {
            if (const Index node = mesh.tets[dual.boundary_tets[face]][corner]; mesh.radius[node] > 0) {
                warn(fmt::format(
                    "{}: node {} is a grain on the surface or at a hole. Check that the file is whole.", name,
                    node));
                return;
            }
        }
    }
}

}  // namespace

Mesh parse_ldpm_mesh(const NamedText& particles, const NamedText& tets, double unit, double min_diameter) {
    Mesh mesh;
    mesh.surface_radius = surface_radius_ratio * min_diameter;
    parse_particles(particles, unit, mesh);
    parse_tets(tets, mesh);
    // The 1 % is for diameters that were rounded when they were written.
    if (const double smallest = smallest_diameter(mesh); 1.01 * smallest < min_diameter) {
        throw InputError(
            "grains.min_diameter = {:.4g} m is more than the smallest grain of {}, which is {:.4g} m.\n"
            "  Give the diameter that the mesh was made with, and check specimen.unit.",
            min_diameter, particles.name, smallest);
    }
    try {
        check_mesh(mesh);
        warn_of_likely_mistakes(mesh, build_dual(mesh), min_diameter, tets.name);
    } catch (const InputError& fault) {
        throw InputError("{}: counting from 0, {}", tets.name, fault.what());
    }
    return mesh;
}

std::array<std::string, 2> ldpm_mesh_files(const Specimen& specimen) {
    return {specimen.file + "-data-particles.dat", specimen.file + "-data-tets.dat"};
}

Mesh read_ldpm_mesh(const Case& resolved) {
    const std::string& prefix = resolved.specimen.file;
    const auto [particles, tets] = ldpm_mesh_files(resolved.specimen);
    std::error_code ignored;
    if (const std::size_t at = prefix.rfind("-data-");
        at != std::string::npos && prefix.ends_with(".dat") && !std::filesystem::exists(particles, ignored)) {
        throw InputError(
            "specimen.file names one of the mesh's files.\n  Give the part that they share: \"{}\".",
            prefix.substr(0, at));
    }
    // A run needs some sixty times a file's size, so this refuses nothing that could be run.
    const std::size_t limit = available_memory() / 20;
    const std::string particle_bytes = read_file(particles, limit);
    const std::string tet_bytes = read_file(tets, limit);
    return parse_ldpm_mesh({particle_bytes, particles}, {tet_bytes, tets}, resolved.specimen.unit,
                           resolved.grains.min_diameter);
}

}  // namespace mldpm
