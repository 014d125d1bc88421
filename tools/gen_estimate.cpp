#include "gen_estimate.h"

#include <algorithm>
#include <optional>

#include "core/error.h"
#include "core/progress.h"
#include "import/ldpm_mesh.h"
#include "import/surface_file.h"
#include "lattice/tessellation.h"
#include "mesostructure/generate.h"
#include "mesostructure/shapes/imported.h"
#include "mesostructure/size_limits.h"
#include "simulation/expected_steps.h"
#include "system/memory.h"

namespace mldpm {
namespace {

/// A mesh of the specimen's outer sizes that takes no time to make, for the rig to be built on.
Mesh coarse_mesh(Case coarse, const Shape& shape) {
    if (coarse.specimen.shape == "surface") {
        const auto [low, high] = shape.bounds();
        coarse.specimen = {
            .shape = "box", .size = {high.x - low.x, high.y - low.y, high.z - low.z}, .file = "", .axis = ""};
    }
    const std::unique_ptr<Shape> plain = make_shape(coarse.specimen);
    double least = std::ranges::min(plain->dimensions(), {}, &ShapeLength::length).length;
    if (coarse.specimen.bore_diameter > 0) {
        least = std::min(least, 2 * coarse.specimen.bore_diameter);
    }
    coarse.grains = {least / 9, least / 6, 0.3, coarse.grains.fractal_exponent, least / 6};
    return generate_mesh(*plain, coarse);
}

}  // namespace

Estimate estimate_run(const Case& resolved) {
    const Specimen& specimen = resolved.specimen;
    Mesh mesh;
    double facets = 0;
    if (specimen.shape == "ldpm-mesh") {
        mesh = read_ldpm_mesh(resolved);
        facets = static_cast<double>(mesh.tets.size() * facets_per_tet);
    } else {
        const std::unique_ptr<Shape> shape =
            specimen.shape == "surface"
                ? make_imported_shape(read_surface(specimen.file), specimen.unit, specimen.axis)
                : make_shape(specimen);
        check_limits(*shape, resolved.grains, SIZE_MAX);
        facets = std::round(expected_facets(*shape, resolved.grains));
        mesh = coarse_mesh(resolved, *shape);
    }
    std::optional<std::int64_t> steps;
    try {
        steps = expected_steps(resolved, Exterior(mesh, build_dual(mesh)), facets);
    } catch (const InputError& refusal) {
        warn(fmt::format("the steps are left out, since mldpm-run would refuse this case: {}",
                         refusal.what()));
    }

    Estimate estimate;
    estimate.summary.add("facets", std::llround(facets));
    if (steps) {
        estimate.summary.add("steps", *steps);
    }
    estimate.summary.add("memory", std::llround(facets * bytes_per_facet));
    estimate.table =
        fmt::format("facets  {:.0f}\n{}memory  {}\n", facets,
                    steps ? fmt::format("steps   {}\n", *steps) : "", format_bytes(facets * bytes_per_facet));
    return estimate;
}

}  // namespace mldpm
