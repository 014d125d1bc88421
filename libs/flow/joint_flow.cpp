#include "flow/joint_flow.h"

#include "core/global.h"
#include "lattice/tessellation.h"

namespace mldpm {

Field transmissivities(const Mesh& mesh, const Planes& planes, const Plane& plane,
                       std::span<const float> opening) {
    const IndexRange own = mesh.own_tets();
    Field area(mesh.tets.size()), volume(mesh.tets.size());
    std::vector<std::uint8_t> is_cut(mesh.tets.size());
    parallel_for(own, [&](std::size_t tet) {
        std::array<double, 6> shares{};  // of the area of each edge's facets, on this plane
        for (std::size_t edge = 0; edge < tet_edges.size() && planes.reach(tet); ++edge) {
            const Vec3 first = mesh.nodes[mesh.tets[tet][tet_edges[edge][0]]],
                       second = mesh.nodes[mesh.tets[tet][tet_edges[edge][1]]];
            if (plane.cuts(first, second)) {
                const Cut cut = planes.cut(first, second);
                is_cut[tet] |= cut.plane == &plane || cut.share == 0 ? 1 : 0;
                shares[edge] = cut.plane == &plane ? cut.share : 0;
            }
        }
        if (is_cut[tet] == 0) {
            return;
        }
        const std::array<Facet, facets_per_tet> facets = tet_facets(mesh, tet);
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            area[tet] += shares[k / 2] * facets[k].area;
            volume[tet] += shares[k / 2] * facets[k].area * opening[tet * facets_per_tet + k];
        }
    });
    // Where another joint crosses, the facets bear nothing and tell no aperture, so the whole joint's stands
    // in.
    const double whole_area = global_sum(own, [&](std::size_t tet) { return area[tet]; });
    const double whole_volume = global_sum(own, [&](std::size_t tet) { return volume[tet]; });
    const double mean = whole_area > 0 ? whole_volume / whole_area : 0;
    Field found(mesh.tets.size());
    parallel_for(own, [&](std::size_t tet) {
        const double aperture = area[tet] > 0 ? volume[tet] / area[tet] : mean;
        found[tet] = is_cut[tet] != 0 ? aperture * aperture * aperture / 12 : 0;
    });
    return found;
}

}  // namespace mldpm
