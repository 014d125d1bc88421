// Which material lies where: the host rock, and the layers of each family of bedding.
#pragma once

#include <cstdint>
#include <vector>

#include "case/case.h"
#include "lattice/mesh.h"

namespace mldpm {

struct Material {
    Solid solid;
    Pores pores;
};

class Rock {
public:
    /// A homogeneous rock, without bedding.
    Rock(const Solid& solid, const Pores& pores = {}) : materials_{{solid, pores}} {}
    /// The host rock and the bedding of a case. Layer offsets are measured from the centre of the mesh's
    /// bounding box.
    Rock(const Case& resolved, const Mesh& mesh);

    /// The host is material 0, and family k of the bedding is material k + 1.
    [[nodiscard]] const std::vector<Material>& materials() const { return materials_; }
    [[nodiscard]] const Material& host() const { return materials_.front(); }

    /// The material of the facets between two nodes. They are in a layer if the edge's midpoint is, or if the
    /// edge crosses the layer's middle: so even a layer thinner than a cell is a plane of weakness without
    /// gaps.
    [[nodiscard]] std::uint8_t between(Vec3 first, Vec3 second) const;
    /// For each tetrahedron, the index of the material at its centroid, which sets its pore properties.
    [[nodiscard]] std::vector<std::uint8_t> of_tets(const Mesh& mesh) const;

private:
    /// A family of parallel layers. dot(normal, x) - origin is a whole number on the midplane of each layer.
    struct Family {
        Vec3 normal;            ///< the layers' unit normal divided by their spacing, in 1/m
        double origin;          ///< in layer spacings
        double half_thickness;  ///< in layer spacings
    };
    std::vector<Material> materials_;
    std::vector<Family> families_;
};

}  // namespace mldpm
