#include "simulation/cracks.h"

#include <numeric>

#include "lattice/tessellation.h"
#include "mechanics/volumetric_strain.h"

namespace mldpm {
namespace {

/// A tetrahedron's changes of volume, from the FacetOutput of its facets.
VolumeChange sum_jumps(const Mesh& mesh, const Planes& planes, std::size_t tet,
                       std::span<const float> openings, std::span<const float> swellings) {
    if (!planes.reach(tet) && std::ranges::count(openings, 0.0F) == facets_per_tet) {
        return {.solid = std::accumulate(swellings.begin(), swellings.end(), 0.0)};
    }
    VolumeChange change;
    const std::array<Cut, 6> cuts = planes.cuts(mesh, tet);
    const TetPoints points = tet_points(mesh, tet);
    for (std::size_t k = 0; k < facets_per_tet; ++k) {
        const Cut& cut = cuts[k / 2];
        const double area = cut || openings[k] > 0 ? projected_area(mesh, tet, points, k) : 0,
                     crack = area * openings[k];
        if (cut) {
            change.cracks += swellings[k];
            change.cracked_area += cut.share * area;
        } else {
            change.solid += swellings[k];
            change.cracks += crack;
            change.cracked_area += crack > 0 ? area * crack / (crack + std::abs(swellings[k])) : 0;
        }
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
        HugeVector<float> swelling(opening.size());
        body.lattice().read({.opening = opening.data(), .swelling = swelling.data()});
        take_changes(fluid, body, [&](std::size_t tet) {
            const IndexRange own(tet * facets_per_tet, (tet + 1) * facets_per_tet);
            return sum_jumps(body.lattice().mesh(), body.lattice().rock().planes, tet, own.of(opening),
                             own.of(swelling));
        });
    });
}

}  // namespace mldpm
