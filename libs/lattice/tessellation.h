// The twelve facets that cut a tetrahedron between its four cells (Cusatis, Pelessone and Mencarelli 2011).
// Facet 12 t + k of a mesh is facet k of tetrahedron t.
#pragma once

#include <array>
#include <vector>

#include "lattice/mesh.h"

namespace mldpm {

constexpr std::size_t facets_per_tet = 12;

/// Facet k of a tetrahedron is the triangle between the edge-point of edge k / 2 of `tet_edges`, the
/// face-point of face facet_face[k], and the tet-point.
constexpr std::array<int, facets_per_tet> facet_face{2, 3, 1, 3, 1, 2, 0, 3, 0, 2, 0, 1};

/// The corners of one tetrahedron's facets: six edge-points, four face-points and the tet-point (`centre`).
struct TetPoints {
    std::array<Vec3, 6> edge;
    std::array<Vec3, 4> face;
    Vec3 centre;
};
[[nodiscard]] TetPoints tet_points(const Mesh& mesh, std::size_t tet);

/// A facet's normal, to either side, times its whole area.
[[nodiscard]] Vec3 facet_vector(const TetPoints& points, std::size_t facet);

struct Facet {
    double area = 0;  ///< projected on the plane normal to the edge, in m^2
    Vec3 centroid;
};
[[nodiscard]] std::array<Facet, facets_per_tet> tet_facets(const Mesh& mesh, std::size_t tet);

/// The projected area of each facet of the mesh, in m^2.
[[nodiscard]] std::vector<double> facet_areas(const Mesh& mesh);

/// How many tetrahedra have facets that fold over each other, so that their cells overlap. That takes an edge
/// that passes close to a third node.
[[nodiscard]] std::size_t count_folded_tets(const Mesh& mesh);

/// The volume of each node's cell, in m^3: the sum of the pyramids from the node to its facets. That of a
/// ghost is incomplete.
[[nodiscard]] std::vector<double> cell_volumes(const Mesh& mesh);

/// For each node's cell, the diameter of the sphere of equal volume, in m.
[[nodiscard]] std::vector<double> cell_sizes(const Mesh& mesh);

/// One facet's area as seen along its edge. `points` are its tetrahedron's.
[[nodiscard]] double projected_area(const Mesh& mesh, std::size_t tet, const TetPoints& points,
                                    std::size_t facet);

}  // namespace mldpm
