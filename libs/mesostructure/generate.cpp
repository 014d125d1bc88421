#include "mesostructure/generate.h"

#include <algorithm>

#include "core/error.h"
#include "lattice/dual.h"
#include "lattice/hilbert.h"
#include "lattice/tessellation.h"
#include "mesostructure/grain_sizes.h"
#include "mesostructure/packing.h"
#include "mesostructure/size_limits.h"
#include "mesostructure/tetrahedralise.h"
#include "system/memory.h"

namespace mldpm {
namespace {

Mesh draw_mesh(const Shape& shape, const Grains& grains, Random& random) {
    const std::vector<double> diameters = draw_diameters(grains, shape.volume(), random);
    const Surface surface = shape.surface(grains, random);
    const std::vector<Vec3> centres = place_grains(shape, surface, diameters, grains.min_diameter, random);
    if (centres.size() < diameters.size()) {
        refuse_too_full(shape, grains, diameters.size() - centres.size(), diameters.size());
    }

    Mesh mesh;
    mesh.surface_radius = surface_radius_ratio * grains.min_diameter;
    mesh.nodes = surface.nodes;
    mesh.nodes.insert(mesh.nodes.end(), centres.begin(), centres.end());
    mesh.radius.resize(surface.nodes.size());
    for (const double diameter : diameters) {
        mesh.radius.push_back(diameter / 2);
    }
    mesh.tets = tetrahedralise(mesh.nodes, surface.triangles);
    sort_along_hilbert_curve(mesh);
    if (const std::size_t folded = count_folded_tets(mesh); folded > 0) {
        throw Failure("the facets of {} tetrahedra fold over, as happens among very few grains.", folded);
    }
    if (const Vec3 origin = shape.origin(); origin != Vec3{}) {
        std::ranges::transform(mesh.nodes, mesh.nodes.begin(), [&](Vec3 node) { return node + origin; });
    }
    check_near_origin(mesh);
    // Four nodes of a slanted plane can make a tetrahedron that only rounding gives a volume.
    try {
        check_mesh(mesh);
        static_cast<void>(build_dual(mesh));
    } catch (const InputError&) {
        throw Failure("a tetrahedron is too flat to carry the flow lattice.");
    }
    return mesh;
}

}  // namespace

Mesh generate_mesh(const Shape& shape, const Case& resolved) {
    const Grains& grains = resolved.grains;
    check_limits(shape, grains, available_memory());

    // A draw can be unlucky: TetGen needs a point of its own, or facets fold. The next draw from the same
    // stream of numbers is as good a specimen, and the seed still decides it.
    constexpr int most_draws = 3;
    Random random(resolved.specimen.seed);
    for (int draw = 1;; ++draw) {
        try {
            return draw_mesh(shape, grains, random);
        } catch (const Failure& failure) {
            if (draw == most_draws) {
                throw Failure(
                    "{}\n  That was the last of {} tries. Use another specimen.seed or other grains.",
                    failure.what(), most_draws);
            }
        }
    }
}

}  // namespace mldpm
