// A specimen's outside, and the loads, supports and gauges that the tests put on it.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "lattice/dual.h"
#include "mechanics/boundary.h"

namespace mldpm {

enum class Part { wall, top, base };

struct Triangle {
    std::array<Index, 3> nodes{};
    Vec3 centre;
    Vec3 outward;  ///< the normal times the area
    Part part = Part::wall;
};

/// A weighted sum of nodal displacements.
struct Gauge {
    struct Term {
        Index node;
        Vec3 weight;
    };
    std::vector<Term> terms;

    [[nodiscard]] double read(std::span<const Vec3> displacement) const;
};

class Exterior {
public:
    /// Picks the nodes, on a part of the surface, that something applies to.
    using Choice = std::function<bool(Part part, Vec3 position)>;

    /// `mesh` must outlive this.
    Exterior(const Mesh& mesh, const DualLattice& dual);

    /// In the order of the boundary-layer elements.
    [[nodiscard]] const std::vector<Triangle>& triangles() const { return triangles_; }
    [[nodiscard]] Vec3 size() const { return bounds_.high - bounds_.low; }
    [[nodiscard]] Vec3 centre() const { return (bounds_.high + bounds_.low) / 2; }
    [[nodiscard]] double area(Part part) const;

    /// A pressure of 1 Pa on each chosen cell's third of its triangles.
    [[nodiscard]] std::vector<NodeLoad> unit_pressure(const Choice& chosen) const;
    [[nodiscard]] std::vector<EndNode> end_nodes(const Choice& chosen) const;
    /// Holds the base and the wall along their normals. A node on a sharp edge is held in both directions.
    [[nodiscard]] std::vector<Roller> rollers() const;

    /// Boundary::turn_per_moment, for the axes about which the boundary's supports let the specimen turn.
    [[nodiscard]] Vec3 turn_per_moment(const Boundary& boundary) const;

    /// How much longer the specimen gets, between the means of its two ends.
    [[nodiscard]] Gauge elongation() const;
    /// The mean strain across the axis, from the volume that the wall sweeps.
    [[nodiscard]] Gauge lateral_strain() const;
    /// How far the wall's two outermost points on the x axis, at mid height, move apart along it.
    [[nodiscard]] Gauge aperture() const;

private:
    const Mesh& mesh_;
    Bounds bounds_;
    std::vector<Triangle> triangles_;
};

inline bool everywhere(Part, Vec3) {
    return true;
}

}  // namespace mldpm
