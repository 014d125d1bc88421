// Puts nodes on a surface that is made of simple pieces, and joins them into triangles.
#pragma once

#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "mesostructure/sphere_grid.h"
#include "mesostructure/zones.h"

namespace mldpm {

/// Nodes in their order along a line.
using Chain = std::vector<Index>;

/// The surface's nodes keep at least this far apart.
[[nodiscard]] double least_node_distance(const Grains& grains);

/// Add every corner and sharp edge first, then the faces. A coordinate that is constant along an edge or a
/// face is the same to the last bit on all of its nodes.
class SurfaceBuilder {
public:
    SurfaceBuilder(const Shape& shape, const Grains& grains, Random& random);

    Index corner(Vec3 point);
    void straight_edge(Index from, Index to);
    /// The closed loop of nodes through `corners`, including the nodes on the straight edges between them.
    /// Those edges must have been added.
    [[nodiscard]] Chain outline(const std::vector<Index>& corners) const;
    /// Adds a circular sharp edge around the z axis at height `z`, and returns its nodes.
    Chain circle(double radius, double z);

    /// Fills an outline that lies in a plane normal to `axis`, but for any `hole`, which is a circle around
    /// the z axis.
    void flat_face(const Chain& outline, int axis, const Chain& hole = {});
    /// Fills the wall between two circles of this radius.
    void round_wall(double radius, const Chain& bottom, const Chain& top);

    [[nodiscard]] Surface finish() { return std::move(surface_); }

private:
    Index add(Vec3 point);
    /// Where the nodes go between the ends of an edge, as fractions of its length. `point_at` gives
    /// the point at such a fraction.
    std::vector<double> stations(double length, const std::function<Vec3(double)>& point_at);
    /// The same for an edge whose nodes all have the true spacing.
    std::vector<double> even_stations(double length);
    /// Adds random interior nodes to a face of the given `area`. `nodes` holds the face's rim on entry, and
    /// the new nodes are appended. A point from `propose` is accepted if it passes `is_inside` and is far
    /// enough from all other nodes.
    void scatter(Chain& nodes, double area, const std::function<Vec3()>& propose,
                 const std::function<bool(Vec3)>& is_inside);

    Grading grading_;
    double spacing_;
    double least_distance_;
    Random& random_;
    SphereGrid grid_;
    Surface surface_;
    std::map<std::pair<Index, Index>, Chain> between_corners_;
};

}  // namespace mldpm
