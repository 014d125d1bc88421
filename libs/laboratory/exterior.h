// A specimen's outside, and the loads, supports and gauges that the tests put on it.
//
// Every rank has the whole surface, so all of them find the same shape and build the same test. The loads,
// supports and gauges that a rank gets are those of its own nodes.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "case/case.h"
#include "laboratory/gauge.h"
#include "laboratory/outline.h"
#include "mechanics/boundary.h"

namespace mldpm {

class Exterior {
public:
    /// Picks the corners of the surface's triangles that something applies to, by their undeformed position.
    using Choice = std::function<bool(const Triangle& triangle, Vec3 position)>;

    /// `mesh` must outlive this.
    Exterior(const Mesh& mesh, const DualLattice& dual);

    [[nodiscard]] const std::vector<Triangle>& triangles() const { return triangles_; }
    /// Those of this rank's boundary-layer elements, in their order.
    [[nodiscard]] IndexRange own_triangles() const { return own_triangles_; }
    [[nodiscard]] Vec3 size() const { return bounds_.high - bounds_.low; }
    [[nodiscard]] Vec3 centre() const { return (bounds_.high + bounds_.low) / 2; }
    [[nodiscard]] const Mesh& mesh() const { return mesh_; }
    /// The edge of a square as large as two of the surface's triangles.
    [[nodiscard]] double node_spacing() const { return cell_size(triangles_); }
    /// With z upright.
    [[nodiscard]] const Outline& outline() const { return outline_; }

    /// A pressure on each chosen corner's third of its triangle.
    [[nodiscard]] Pressure pressure(const Choice& chosen) const;
    /// The nodes at the chosen corners, for a support that touches them all.
    [[nodiscard]] std::vector<Support::Node> nodes(const Choice& chosen) const;
    /// Holds the base and the wall along their normals. A node on a sharp edge is held in both directions.
    [[nodiscard]] std::vector<Roller> rollers() const;

    /// How much more volume the surface encloses once its nodes are displaced. It is exact unless the
    /// kinematics are those of small strains.
    [[nodiscard]] double volume_gain(std::span<const Vec3> displacement, Kinematics kinematics) const;

    /// The volume by which the chosen thirds of the triangles move outwards.
    [[nodiscard]] Gauge swept_volume(const Choice& chosen) const;
    /// How much longer the specimen gets, between the means of its two ends.
    [[nodiscard]] Gauge elongation() const;
    /// How far the top has moved against the base along a level direction, over the height.
    [[nodiscard]] Gauge lean(Vec3 direction) const;
    /// The mean strains along x and y, each times its weight, from the volume that the wall sweeps.
    [[nodiscard]] Gauge lateral_strain(Vec3 weights) const;
    struct Crossing {
        double place = 0;  ///< along the line, from its given point
        Gauge motion;
    };
    /// Where a line meets the surface, in order, with a gauge of each point's motion along `direction`. The
    /// line runs through `point`, parallel to the axis 0, 1 or 2.
    [[nodiscard]] std::vector<Crossing> crossings(Vec3 point, std::size_t axis, Vec3 direction = {}) const;
    /// The strain along x or y in the uniform strain that best fits the nodes within `radius` of an upright
    /// line.
    [[nodiscard]] Gauge strain_near(Vec3 point, double radius, std::size_t axis) const;
    /// The strain along x, y or z in the uniform strain that best fits the nodes in the middle half of the
    /// height.
    [[nodiscard]] Gauge strain_at_mid_height(std::size_t axis) const;
    /// How far the wall's two outermost points on the x axis, at mid height, move apart along it.
    [[nodiscard]] Gauge aperture() const;

private:
    /// Fits the nodes whose place is `chosen`. That place counts from `point`, in units of `length`.
    [[nodiscard]] Gauge fitted_strain(Vec3 point, double length, std::size_t axis,
                                      bool (*chosen)(Vec3)) const;
    [[nodiscard]] bool owns(Index node) const { return mesh_.own_nodes().contains(node); }

    const Mesh& mesh_;
    Bounds bounds_;
    std::vector<Triangle> triangles_;
    IndexRange own_triangles_;
    Outline outline_;
};

inline bool everywhere(const Triangle&, Vec3) {
    return true;
}

inline Exterior::Choice on_part(Part part) {
    return [part](const Triangle& triangle, Vec3) { return triangle.part == part; };
}

}  // namespace mldpm
