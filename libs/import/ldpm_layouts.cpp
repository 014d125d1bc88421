#include "import/ldpm_layouts.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/error.h"
#include "import/words.h"
#include "lattice/dual.h"
#include "lattice/tessellation.h"

namespace mldpm {
namespace {

Words& next_word(Words& words) {
    if (!words.find_word()) {
        words.refuse("the file ends too soon");
    }
    return words;
}

/// The count that follows a keyword. The rest of its line, which names a type or a size, is passed over.
Index count_after(Words& words, const char* keyword) {
    if (!words.skip_past(keyword)) {
        words.refuse(fmt::format("the file has no \"{}\", or is not written as text", keyword));
    }
    const Index count = next_word(words).whole_number("the count");
    if (count <= 0 || count > std::numeric_limits<Index>::max() / static_cast<Index>(facets_per_tet)) {
        words.refuse(fmt::format("the count cannot be {}", count));
    }
    while (words.left() > 0) {
        words.keyword();
    }
    return count;
}

std::vector<Vec3> points_after(Words& words, const char* keyword, double unit) {
    std::vector<Vec3> points;
    for (Index left = count_after(words, keyword); left > 0; --left) {
        points.push_back(unit * next_word(words).point());
    }
    return points;
}

/// The centroids in a facets file. A row is a tetrahedron, three vertices, a volume, an area, the centroid
/// and more.
std::vector<Vec3> facet_centroids(const NamedText& file, double unit) {
    std::vector<Vec3> centroids;
    for (Words words(file.bytes, file.name); words.next_line();) {
        if (!words.peek().starts_with("//")) {
            for (int column = 0; column < 6; ++column) {
                words.number("a facet's number or size");
            }
            centroids.push_back(unit * words.point());
        }
    }
    return centroids;
}

/// By how much the radius of each corner of a tetrahedron exceeds that of corner 0. An edge-point lies half
/// its nodes' difference off the edge's middle, and two facets on one face differ only in their edge-points.
std::array<double, 4> radius_differences(const Mesh& mesh, std::size_t tet,
                                         const std::vector<Vec3>& centroids) {
    const auto edge = [&](std::size_t facet) {
        return mesh.nodes[mesh.tets[tet][tet_edges[facet / 2][1]]] - mesh.nodes[mesh.tets[tet][0]];
    };
    // For the corners 1, 2 and 3: a facet on the edge to it from corner 0, and one beside it on the same
    // face.
    constexpr std::array<std::array<std::size_t, 2>, 3> pairs{{{1, 3}, {3, 1}, {4, 2}}};
    std::array<double, 4> differences{};
    for (std::size_t corner = 1; corner < 4; ++corner) {
        const auto [own, other] = pairs[corner - 1];
        const Vec3 between =
            3 * (centroids[tet * facets_per_tet + own] - centroids[tet * facets_per_tet + other]);
        const Vec3 normal = cross(edge(own), edge(other));
        const double share = dot(cross(between, edge(other)), normal) / dot(normal, normal);
        differences[corner] = (1 - 2 * share) * norm(edge(own));
    }
    return differences;
}

}  // namespace

Mesh parse_bare_mesh(const NamedText& file, double unit) {
    const bool is_vtk = file.name.ends_with(".vtk");
    Words words(file.bytes, file.name);
    Mesh mesh;
    mesh.nodes = points_after(words, is_vtk ? "points" : "vertices:", unit);
    mesh.radius.resize(mesh.nodes.size());
    for (Index left = count_after(words, is_vtk ? "cells" : "tets:"); left > 0; --left) {
        if (is_vtk && next_word(words).whole_number("the number of corners") != 4) {
            words.refuse("a cell is no tetrahedron");
        }
        for (Index& node : mesh.tets.emplace_back()) {
            node = next_word(words).whole_number("a node") - (is_vtk ? 0 : 1);
        }
    }
    return mesh;
}

void take_radii_from_grains(Mesh& mesh, const NamedText& file, double unit) {
    Words words(file.bytes, file.name);
    const std::vector<Vec3> centres = points_after(words, "points", unit);
    if (!words.skip_past("diameter") || !words.skip_past("default")) {
        words.refuse("the file has no field \"Diameter\"");
    }
    std::vector<Index> by_x(mesh.nodes.size());
    std::iota(by_x.begin(), by_x.end(), 0);
    const auto x_of = [&](Index node) { return mesh.nodes[node].x; };
    std::ranges::sort(by_x, {}, x_of);
    for (const Vec3 centre : centres) {
        const double radius = unit * next_word(words).number("a diameter") / 2;
        const double slack = radius / 100;  // for the rounding of either file
        const auto first = std::ranges::lower_bound(by_x, centre.x - slack, {}, x_of);
        const auto last = std::ranges::upper_bound(first, by_x.end(), centre.x + slack, {}, x_of);
        const auto found =
            std::find_if(first, last, [&](Index node) { return norm(mesh.nodes[node] - centre) <= slack; });
        if (found != last) {
            mesh.radius[*found] = radius;
        } else if (radius != 0) {
            words.refuse(
                "the grain with this diameter is no node of the mesh, so the two files do not match");
        }
    }
}

void take_radii_from_facets(Mesh& mesh, const NamedText& file, double unit) {
    const std::vector<Vec3> centroids = facet_centroids(file, unit);
    if (centroids.size() != mesh.tets.size() * facets_per_tet) {
        throw InputError(
            "{} has {} facets, but the mesh has {}.\n  Check that both files are whole and of the same mesh.",
            file.name, centroids.size(), mesh.tets.size() * facets_per_tet);
    }
    // The surface nodes' radius is known, and the others follow from the outside inwards.
    std::vector<bool> known(mesh.nodes.size());
    const DualLattice dual = build_dual(mesh);
    for (std::size_t k = 0; k < dual.boundary_tets.size(); ++k) {
        for (const int corner : tet_faces[dual.boundary_faces[k]]) {
            known[mesh.tets[dual.boundary_tets[k]][corner]] = true;
        }
    }
    std::vector<std::size_t> waiting(mesh.tets.size());
    std::iota(waiting.begin(), waiting.end(), 0);
    const auto spread = [&](std::size_t tet) {
        const auto& nodes = mesh.tets[tet];
        const auto start = std::ranges::find_if(nodes, [&](Index node) -> bool { return known[node]; });
        if (start == nodes.end()) {
            return false;
        }
        const std::array<double, 4> differences = radius_differences(mesh, tet, centroids);
        const double first = mesh.sphere_radius(*start) - differences[start - nodes.begin()];
        for (std::size_t corner = 0; corner < 4; ++corner) {
            if (!known[nodes[corner]]) {
                known[nodes[corner]] = true;
                mesh.radius[nodes[corner]] = first + differences[corner];
            }
        }
        return true;
    };
    // Each pass reaches at least one layer further in, or is the last.
    while (std::erase_if(waiting, spread) > 0) {
    }

    for (std::size_t tet = 0; tet < mesh.tets.size(); ++tet) {
        const auto facets = tet_facets(mesh, tet);
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            if (!(norm(facets[k].centroid - centroids[tet * facets_per_tet + k]) <=
                  1e-3 * mesh.surface_radius)) {
                throw InputError(
                    "{}: no sizes of the grains give the facets of tetrahedron {}.\n  Give the "
                    "grains.min_diameter that the mesh was made with, or add its -data-particles.dat and "
                    "-data-tets.dat.",
                    file.name, tet);
            }
        }
    }
}

}  // namespace mldpm
