#include "import/ldpm_mesh.h"

#include <algorithm>
#include <filesystem>
#include <limits>
#include <optional>

#include "case/named_files.h"
#include "core/error.h"
#include "core/progress.h"
#include "import/ldpm_layouts.h"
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
    // The preprocessor itself leaves some, where its surface nodes lie close together.
    if (const std::size_t folded = count_folded_tets(mesh); folded > mesh.tets.size() / 50) {
        warn(
            fmt::format("{}: the facets of {} of {} tetrahedra fold over, so their cells overlap. Check that "
                        "grains.min_diameter is the mesh's; if so, its surface is too fine for its grains.",
                        name, folded, mesh.tets.size()));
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

/// Calls `check`, and puts the name of the tetrahedra's file before its complaint.
template <typename Check>
void blame(const std::string& name, const Check& check) {
    try {
        check();
    } catch (const InputError& fault) {
        throw InputError("{}: counting from 0, {}", name, fault.what());
    }
}

void check_imported(const Mesh& mesh, double min_diameter, const std::string& sizes_name,
                    const std::string& tets_name) {
    // The 1 % is for diameters that were rounded when they were written.
    if (const double smallest = smallest_diameter(mesh); 1.01 * smallest < min_diameter) {
        throw InputError(
            "grains.min_diameter = {:.4g} m is more than the smallest grain of {}, which is {:.4g} m.\n"
            "  Give the diameter that the mesh was made with, and check specimen.unit.",
            min_diameter, sizes_name, smallest);
    }
    blame(tets_name, [&] {
        check_mesh(mesh);
        warn_of_likely_mistakes(mesh, build_dual(mesh), min_diameter, tets_name);
    });
}

/// The files of one prefix.
struct Files {
    std::string prefix;

    [[nodiscard]] bool has(const char* ending) const {
        std::error_code ignored;
        return std::filesystem::exists(prefix + ending, ignored);
    }
    [[nodiscard]] std::string read(const char* ending) const {
        // A run needs more memory than this many times any of them, so this refuses nothing that could run.
        return read_file(prefix + ending, available_memory() / (ending == ldpm_file::facets ? 2 : 20));
    }
};

/// A mesh whose tetrahedra are in one file, and whose grains' sizes in another.
Mesh read_other_layout(const Files& files, double unit, double min_diameter) {
    const char* tets = files.has(ldpm_file::mesh) ? ldpm_file::mesh : ldpm_file::mesh_picture;
    const char* sizes = files.has(ldpm_file::grains_picture) ? ldpm_file::grains_picture : ldpm_file::facets;
    if (!files.has(sizes)) {
        throw InputError(
            "{0}{1} has the tetrahedra, but not the sizes of the grains.\n"
            "  Put {0}{2} or {0}{3} beside it, or both {0}{4} and {0}{5}.",
            files.prefix, tets, ldpm_file::grains_picture, ldpm_file::facets, ldpm_file::particles,
            ldpm_file::tets);
    }
    Mesh mesh = parse_bare_mesh({files.read(tets), files.prefix + tets}, unit);
    mesh.surface_radius = surface_radius_ratio * min_diameter;
    blame(files.prefix + tets, [&] { check_mesh(mesh); });
    (sizes == ldpm_file::facets ? take_radii_from_facets : take_radii_from_grains)(
        mesh, {files.read(sizes), files.prefix + sizes}, unit);
    check_imported(mesh, min_diameter, files.prefix + sizes, files.prefix + tets);
    return mesh;
}

Mesh read_any_layout(const Files& files, double unit, double min_diameter) {
    if ((files.has(ldpm_file::mesh) || files.has(ldpm_file::mesh_picture)) &&
        !(files.has(ldpm_file::particles) && files.has(ldpm_file::tets))) {
        return read_other_layout(files, unit, min_diameter);
    }
    const std::string& prefix = files.prefix;
    if (const std::size_t at = std::min(prefix.rfind("-data-"), prefix.rfind("-para-"));
        at != std::string::npos && (prefix.ends_with(".dat") || prefix.ends_with(".vtk")) &&
        !files.has(ldpm_file::particles)) {
        throw InputError(
            "specimen.file names one of the mesh's files.\n  Give the part that they share: \"{}\".",
            prefix.substr(0, at));
    }
    const std::string particles = files.read(ldpm_file::particles), tets = files.read(ldpm_file::tets);
    return parse_ldpm_mesh({particles, prefix + ldpm_file::particles}, {tets, prefix + ldpm_file::tets}, unit,
                           min_diameter);
}

}  // namespace

Mesh parse_ldpm_mesh(const NamedText& particles, const NamedText& tets, double unit, double min_diameter) {
    Mesh mesh;
    mesh.surface_radius = surface_radius_ratio * min_diameter;
    parse_particles(particles, unit, mesh);
    parse_tets(tets, mesh);
    check_imported(mesh, min_diameter, particles.name, tets.name);
    return mesh;
}

Mesh read_ldpm_mesh(const Case& resolved) {
    const Specimen& specimen = resolved.specimen;
    Mesh mesh = read_any_layout({specimen.file}, specimen.unit, resolved.grains.min_diameter);
    for (Vec3& node : mesh.nodes) {
        node = stood_up(node, specimen.axis);
    }
    return mesh;
}

}  // namespace mldpm
