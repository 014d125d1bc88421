#include "laboratory/plane_checks.h"

#include "core/error.h"
#include "core/global.h"

namespace mldpm {
namespace {

/// How many edges of the tetrahedra a plane cuts, of those whose Cut is wanted.
template <typename IsWanted>
double count_cuts(const Mesh& mesh, const Planes& planes, const Plane& plane, const IsWanted& is_wanted) {
    return global_sum(mesh.own_tets(), [&](std::size_t tet) {
        double count = 0;
        for (const auto& [i, j] : tet_edges) {
            const Vec3 first = mesh.nodes[mesh.tets[tet][i]], second = mesh.nodes[mesh.tets[tet][j]];
            count += plane.cuts(first, second) && is_wanted(planes.cut(first, second)) ? 1 : 0;
        }
        return count;
    });
}

}  // namespace

std::vector<std::string> check_planes(const Case& resolved, const Mesh& mesh, const Rock& rock) {
    constexpr double most_shared = 0.2, nearly_as_strong = 0.8;
    std::vector<std::string> warnings;
    for (const Plane& plane : rock.planes.all) {
        const auto& [solid, pores, name] = rock.materials[plane.material];
        const auto count = [&](const auto& is_wanted) {
            return count_cuts(mesh, rock.planes, plane, is_wanted);
        };
        const double edges = count([](const Cut&) { return true; });
        if (const double shared = count([](const Cut& cut) { return cut.share == 0; });
            shared > most_shared * edges) {
            warnings.push_back(
                fmt::format("other planes cross {:.0f} % of the edges of {}. Those bear nothing, so the rest "
                            "are overloaded.\n"
                            "  Use a larger specimen, smaller grains, or fewer planes.",
                            100 * shared / edges, name));
        }
        if (plane.material < rock.first_joint.value_or(rock.materials.size())) {
            if (edges > 0 && solid.shear_strength > nearly_as_strong * resolved.solid.shear_strength) {
                warnings.push_back(fmt::format(
                    "the layers of {} are only a little weaker than their host, but their smooth planes are "
                    "far weaker, since no cells interlock there.\n"
                    "  Give them the friction of such a plane, or the host's strengths to do without it.",
                    name));
            }
            continue;
        }
        if (edges == 0) {
            throw InputError(
                "{} misses the specimen.\n  Its offset counts from the specimen's centre: check it, and its "
                "unit.",
                name);
        }
        if (count([&](const Cut& cut) {
                return cut.share > 0 && cut.plane != &plane &&
                       std::abs(plane.height(cut.plane->centre)) > 1e-3 * resolved.grains.min_diameter;
            }) > 0) {
            throw InputError(
                "{} is so near to a parallel joint that they cut the same edges.\n"
                "  Keep them {:.3g} mm apart, or use smaller grains.",
                name, 1e3 * resolved.grains.longest_edge());
        }
        if (plane.spacing.value_or(HUGE_VAL) < least_plane_spacing(resolved.grains)) {
            warnings.push_back(
                fmt::format("the planes of {} cut so many edges, which never crush, that the rock is too "
                            "strong across them.\n"
                            "  Keep them {:.3g} mm apart, or use smaller grains.",
                            name, 1e3 * least_plane_spacing(resolved.grains)));
        }
    }
    return warnings;
}

}  // namespace mldpm
