// Where the joints lie: which edges they cut, and the polygons in which they cut the tetrahedra. See
// "Joints" in docs/model.md.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "lattice/mesh.h"

namespace mldpm {

/// The normal of a plane with this dip and strike, in degrees.
[[nodiscard]] Vec3 plane_normal(double dip, double strike);

/// One plane, a disc, or a set of parallel ones.
struct Plane {
    Vec3 normal, centre;
    std::optional<double> spacing, radius;  ///< the radius counts from the normal through `centre`
    std::uint8_t material = 0;              ///< of the edges that it cuts

    /// How far a point lies above the plane through `centre`.
    [[nodiscard]] double height(Vec3 point) const { return dot(normal, point - centre); }
    /// The height of the lowest of the set's planes that lies between two heights, if any does.
    [[nodiscard]] std::optional<double> level_between(double first, double second) const;
    [[nodiscard]] bool cuts(Vec3 first, Vec3 second) const;
};

/// What the planes do to an edge that they cut.
struct Cut {
    const Plane* plane = nullptr;  ///< the last that cuts it
    /// The share of its facets' area that counts on that plane. It is 0 if planes that are not parallel cut
    /// it, since it would lock one of them.
    double share = 1;

    explicit operator bool() const { return plane != nullptr; }
};

/// The part of a plane within one tetrahedron.
struct Polygon {
    Vec3 centre;
    double area = 0;
    /// For each face, the length of its trace over that trace's distance from the centre. 0 if it has none.
    std::array<double, 4> breadth_per_way{};
};

struct Planes {
    [[nodiscard]] Cut cut(Vec3 first, Vec3 second) const;
    /// In the order of `tet_edges`.
    [[nodiscard]] std::array<Cut, 6> cuts(const Mesh& mesh, std::size_t tet) const;

    [[nodiscard]] bool reach(std::size_t tet) const { return !reached.empty() && reached[tet] != 0; }

    std::vector<Plane> all;
    std::vector<std::uint8_t>
        reached;  ///< marks the tetrahedra that any of them cuts; empty if there are none
};

/// `plane` must cut one of the tetrahedron's edges.
[[nodiscard]] Polygon polygon_in(const Mesh& mesh, std::size_t tet, const Plane& plane);

}  // namespace mldpm
