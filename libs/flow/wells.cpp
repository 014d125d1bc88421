#include "flow/wells.h"

#include <algorithm>
#include <numbers>

#include "core/error.h"
#include "core/global.h"
#include "lattice/dual.h"

namespace mldpm {
namespace {

/// A source spreads over this many cells' widths about the hole, so that it does not hang on one tetrahedron.
constexpr double reach_in_cells = 0.75;

/// The discharge for each unit of transmissivity and of the drop from the hole to the mean pressure in a disc
/// of this area, over which the source is spread. That mean is the line source's pressure at exp(-1/4) of the
/// disc's radius, which takes the place of Peaceman's (1978) radius. A hole that fills the disc all but holds
/// it.
double well_index(double area, double hole_radius) {
    constexpr double least_resistance = 0.02;
    const double resistance = std::log(std::sqrt(area / std::numbers::pi) / hole_radius) - 0.25;
    return 2 * std::numbers::pi / std::max(resistance, least_resistance);
}

}  // namespace

std::vector<Mouth> mouths_of(const Well& well, const Mesh& mesh, const Planes& planes) {
    const IndexRange own = mesh.own_tets();
    // A graded mesh has as many nodes as it would have cells of the true size in this volume.
    const double true_cell =
        std::cbrt(global_sum(own,
                             [&](std::size_t tet) {
                                 return tet_volume(mesh, tet) / std::pow(mesh.scale_at(mesh.tets[tet][0]), 3);
                             }) /
                  static_cast<double>(count_nodes(mesh)));
    const auto is_near = [&](std::size_t tet, Vec3 point) {
        const Vec3 nearest{well.top.x, well.top.y, std::clamp(point.z, well.bottom.z, well.top.z)};
        return norm(point - nearest) <=
               std::max(well.radius, reach_in_cells * true_cell * mesh.scale_at(mesh.tets[tet][0]));
    };
    std::vector<Mouth> mouths;
    // Shares out an index among the tetrahedra by their size_of(tet). index_of gets the sum of those.
    const auto open_into = [&](const Plane* plane, const auto& size_of, const auto& index_of) {
        const double sum = global_sum(own, size_of);
        for (std::size_t tet = own.begin; tet < own.end && sum > 0; ++tet) {
            if (const double size = size_of(tet); size > 0) {
                Mouth& mouth =
                    mouths.emplace_back(Mouth{.tet = static_cast<Index>(tet), .face = no_face, .length = 1});
                (plane == nullptr ? mouth.area : mouth.joint_index) = size / sum * index_of(sum);
                mouth.plane = plane == nullptr ? 0 : plane - planes.all.data();
            }
        }
        return sum;
    };

    const double depth = well.top.z - well.bottom.z;
    const auto volume_of = [&](std::size_t tet) {
        return is_near(tet, flow_node(mesh, tet)) ? tet_volume(mesh, tet) : 0;
    };
    if (open_into(nullptr, volume_of,
                  [&](double volume) { return depth * well_index(volume / depth, well.radius); }) == 0) {
        throw InputError(
            "a borehole of the {} misses the specimen.\n  Its x and y count from the specimen's axis.",
            well.side == Side::inlet ? "inlet" : "outlet");
    }
    for (const Plane& plane : planes.all) {
        const auto area_of = [&](std::size_t tet) {
            if (const auto cuts = planes.cuts(mesh, tet);
                std::ranges::count(cuts, &plane, &Cut::plane) == 0) {
                return 0.0;
            }
            const Polygon polygon = polygon_in(mesh, tet, plane);
            return is_near(tet, polygon.centre) ? polygon.area : 0;
        };
        // The hole and its surroundings meet the plane in ellipses of one shape, so their projections will
        // do.
        const double cosine = std::abs(plane.normal.z);
        const double crossings =
            plane.spacing ? std::max(std::round(depth * cosine / *plane.spacing), 1.0) : 1;
        open_into(&plane, area_of, [&](double area) {
            return crossings * well_index(area * cosine / crossings, well.radius);
        });
    }
    return mouths;
}

}  // namespace mldpm
