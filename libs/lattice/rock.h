// The field of materials: which one each edge, each tetrahedron and each cell of a mesh has. The solvers take
// every constant of the rock from here.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "case/case.h"
#include "lattice/edges.h"
#include "lattice/planes.h"

namespace mldpm {

struct Material {
    Solid solid;
    Pores pores;
    std::string section = "solid";  ///< of the case, for messages about this material's keys
};

struct Rock {
    /// One material throughout. The flow needs no `edges`.
    Rock(const Material& material, const Mesh& mesh, const Edges& edges = {});

    /// Adds a material, and gives it to each edge for which holds(first end, second end) is true. A
    /// tetrahedron is asked about with its centroid as both ends, and a cell with its node.
    void fill(const Material& material, const Mesh& mesh, const Edges& edges,
              const std::function<bool(Vec3, Vec3)>& holds);

    /// Adds a joint through the material `walls`, and gives it the edges that it cuts. Its offset counts from
    /// `centre`.
    void cut(const Joint& joint, Material walls, Vec3 centre, const Mesh& mesh, const Edges& edges);

    [[nodiscard]] const Material& in_tet(std::size_t tet) const { return materials[of_tet[tet]]; }

    /// The extremes of one constant over the materials.
    [[nodiscard]] double lowest(double Solid::*constant) const;
    [[nodiscard]] double highest(double Solid::*constant) const;

    [[nodiscard]] bool is_stress_sensitive() const {
        return std::ranges::any_of(materials,
                                   [](const Material& m) { return m.pores.stress_sensitivity > 0; });
    }

    /// The material that fills the most volume. It stands for the whole specimen in estimates, such as those
    /// of a test's pace and its default loads. Collective.
    [[nodiscard]] const Material& prevailing(const Mesh& mesh) const;

    std::vector<Material> materials;
    // These hold places in `materials`.
    std::vector<std::uint8_t> of_edge;  ///< in the order of `Edges`, for the facets' law and its constants
    std::vector<std::uint8_t> of_tet;   ///< for the constants of the pores
    std::vector<std::uint8_t> of_cell;  ///< by node, for the friction of the cells' contacts
    Planes planes;
    std::optional<std::size_t> first_joint;  ///< the material of the case's first [[joint]]
};

/// Planes that lie closer than this replace so many edges that they change the rock between them.
[[nodiscard]] inline double least_plane_spacing(const Grains& grains) {
    return 3 * grains.longest_edge();
}

/// The case's host rock, with each family of its bedding filled in over it in turn, and then cut by the
/// planes of the weak layers and by the joints. Collective.
[[nodiscard]] Rock rock_of(const Case& resolved, const Mesh& mesh, const Edges& edges = {});

}  // namespace mldpm
