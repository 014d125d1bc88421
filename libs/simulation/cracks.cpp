#include "simulation/cracks.h"

#include "lattice/tessellation.h"
#include "mechanics/volumetric_strain.h"

namespace mldpm {
namespace {

/// A tetrahedron's changes of volume, from each facet's crack opening and from the rest of its normal jump.
VolumeChange sum_jumps(const Mesh& mesh, const Planes& planes, std::size_t tet,
                       std::span<const float> openings, std::span<const float> stretches) {
    VolumeChange change;
    std::size_t number = tet * facets_per_tet;
    const std::array<Cut, 6> cuts = planes.cuts(mesh, tet);
    for (const Facet& facet : tet_facets(mesh, tet)) {
        const double area = static_cast<float>(facet.area);  // as precise as the jumps
        const double opening = openings[number], stretch = stretches[number];
        if (const Cut& cut = cuts[number % facets_per_tet / 2]) {
            change.cracks += cut.share * area * stretch;
            change.cracked_area += cut.share * area;
        } else {
            change.solid += area * stretch;
            change.cracks += area * opening;
            change.cracked_area += opening > 0 ? area * opening / (opening + std::abs(stretch)) : 0;
        }
        ++number;
    }
    return change;
}

template <typename ChangeOf>
void take_changes(PoreFluid& fluid, const Body& body, const ChangeOf& change_of) {
    const Mesh& mesh = body.lattice().mesh();
    const Kinematics kinematics =
        body.lattice().is_corotational() ? Kinematics::corotational : Kinematics::small_strain;
    fluid.storage().take_changes(change_of, [&](std::size_t tet) {
        const auto at_corners = [&](const std::vector<Vec3>& field) {
            const auto [i, j, k, l] = mesh.tets[tet];
            return std::array{field[i], field[j], field[k], field[l]};
        };
        return 3 * volumetric_strain(at_corners(mesh.nodes), at_corners(body.displacement()), kinematics);
    });
}

}  // namespace

void take_swept_volumes(PoreFluid& fluid, const Body& body) {
    take_changes(fluid, body, [&](std::size_t tet) { return body.lattice().change_of(tet); });
}

void take_stresses(PoreFluid& fluid, const Body& body) {
    if (body.lattice().rock().is_stress_sensitive()) {
        fluid.take_stresses(body.lattice().mean_stresses());
    }
}

void take_cracks(PoreFluid& fluid, const Body& body) {
    fluid.take_openings([&](std::span<float> opening) {
        HugeVector<float> stretch(opening.size());
        body.lattice().read({.opening = opening.data(), .stretch = stretch.data()});
        take_changes(fluid, body, [&](std::size_t tet) {
            return sum_jumps(body.lattice().mesh(), body.lattice().rock().planes, tet, opening, stretch);
        });
    });
}

}  // namespace mldpm
