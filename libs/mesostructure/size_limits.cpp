#include "mesostructure/size_limits.h"

#include <algorithm>
#include <limits>

#include "case/run_memory.h"
#include "core/error.h"
#include "core/progress.h"
#include "lattice/tessellation.h"
#include "mesostructure/grain_sizes.h"
#include "mesostructure/packing.h"
#include "mesostructure/zones.h"
#include "system/memory.h"

namespace mldpm {
namespace {

/// Random discs jam when they cover 55 % of a plane. At this spacing over d0 the surface nodes cover 48 %.
constexpr double least_spacing_ratio = 1.4;
/// From about 4 on, the long edges under the surface pass so near to grains that their facets fold over.
constexpr double greatest_spacing_ratio = 3;
/// So that a value typed at a limit is not refused for its rounding.
constexpr double rounding = 1 - 1e-9;

/// The opening words of a message about a length, such as "specimen.height = 1 mm".
std::string subject(const ShapeLength& one) {
    return one.part.empty()
               ? fmt::format("{} = {}", one.key, length_text(one.length))
               : fmt::format("{} gives {} of {}, which", one.key, one.part, length_text(one.length));
}

bool is_shorter(const ShapeLength& first, const ShapeLength& second) {
    return first.length < second.length;
}

void check_spacing(const Grains& grains) {
    const double least = least_spacing_ratio * grains.min_diameter;
    const double greatest = greatest_spacing_ratio * grains.min_diameter;
    const bool too_close = grains.surface_spacing < rounding * least;
    if (too_close || rounding * grains.surface_spacing > greatest) {
        throw InputError(
            "grains.surface_spacing = {} {}.\n  Use {} to {}, which is {} to {} times grains.min_diameter.",
            length_text(grains.surface_spacing),
            too_close ? "leaves the surface nodes no room" : "is too coarse for the grains under the surface",
            length_text(least), length_text(greatest), least_spacing_ratio, greatest_spacing_ratio);
    }
}

void check_not_too_small(const ShapeLength& least, const Grains& grains) {
    const double needed = least_dimension(grains);
    if (least.length < rounding * needed) {
        throw InputError(
            "{} is too small for its grains: two of the largest, and three surface spacings, need {}.\n"
            "  Enlarge the specimen or use finer grains, and check the units.",
            subject(least), length_text(needed));
    }
}

/// Refuses a volume fraction that fails even where there are no walls.
void check_packs(const Shape& shape, const Grains& grains) {
    if (const double share = share_placed_in_sample(grains, shape.volume()); share < 1) {
        throw InputError(
            "grains.volume_fraction = {} cannot be packed: {:.2g} % of the grains in a sample found no "
            "room.\n"
            "  Lower it.",
            grains.volume_fraction, 100 * (1 - share));
    }
}

/// About how many bytes mldpm-gen holds at its peak. mldpm-dual and mldpm-post need less.
double meshing_memory(double facets) {
    constexpr double program = 20e6, per_facet = 50;
    return program + per_facet * facets;
}

void check_not_too_large(const ShapeLength& greatest, const Case& resolved, double facets,
                         std::size_t memory) {
    // The most numerous things that have an Index are the tetrahedra's four faces. The margin is for the
    // estimate's error.
    constexpr double most_facets = 0.95 * facets_per_tet / 4 * std::numeric_limits<Index>::max();
    const bool can_be_numbered = facets <= most_facets;
    const double needed = meshing_memory(facets), available = static_cast<double>(memory);
    if (can_be_numbered && needed <= available) {
        if (const double for_run = run_memory(resolved, facets); for_run > available) {
            warn(
                fmt::format("a run of this specimen will need about {} of memory, and {} is available here.\n"
                            "  Run it on a larger machine, or on several with mldpm-run-mpi.",
                            format_bytes(for_run), format_bytes(available)));
        }
        return;
    }
    const char* grading = resolved.grains.fine_width ? " A narrower grains.fine_width helps too."
                          : resolved.specimen.file.empty()
                              ? " With grains.fine_width, only those far from the crack grow."
                              : "";
    throw InputError(
        "{} is too large for grains of {}: its mesh would need about {:.2g} facets and {} of memory, and "
        "{}.\n"
        "  Check the units (m for mm?), or use a smaller specimen or coarser grains.{}",
        subject(greatest), length_text(resolved.grains.min_diameter), facets, format_bytes(needed),
        can_be_numbered ? fmt::format("{} is available", format_bytes(available))
                        : fmt::format("32-bit indices allow {:.2g} facets", most_facets),
        grading);
}

}  // namespace

std::string length_text(double metres) {
    return metres >= 0.1    ? fmt::format("{:.4g} m", metres)
           : metres >= 1e-4 ? fmt::format("{:.4g} mm", metres * 1e3)
                            : fmt::format("{:.4g} um", metres * 1e6);
}

double expected_facets(const Shape& shape, const Grains& grains) {
    // Tetrahedra for each grain and for each surface node, counted in meshes of the default material.
    constexpr double per_grain = 6.5;
    constexpr double per_surface_node = 3.1;
    const std::vector<Zone> zones = zones_of(shape, grains);
    const double surface_nodes = measure(zones, 2).area / (grains.surface_spacing * grains.surface_spacing);
    return facets_per_tet *
           (per_grain * expected_grains(grains, measure(zones, 3).volume) + per_surface_node * surface_nodes);
}

void check_limits(const Shape& shape, const Case& resolved, std::size_t memory) {
    const Grains& grains = resolved.grains;
    check_spacing(grains);
    const std::vector<ShapeLength> dimensions = shape.dimensions();
    check_not_too_small(*std::min_element(dimensions.begin(), dimensions.end(), is_shorter), grains);
    check_not_too_large(*std::max_element(dimensions.begin(), dimensions.end(), is_shorter), resolved,
                        expected_facets(shape, grains), memory);
    shape.check(grains);
    check_packs(shape, grains);
}

void refuse_too_full(const Shape& shape, const Grains& grains, std::size_t left, std::size_t all) {
    // Grains keep away from the walls, so the rest of a thin specimen is fuller than its volume fraction.
    const std::vector<ShapeLength> dimensions = shape.dimensions();
    const ShapeLength least = *std::min_element(dimensions.begin(), dimensions.end(), is_shorter);
    if (least.length < 5 * grains.max_diameter) {
        throw InputError(
            "{} is too small for its grains: {} of {} found no room.\n"
            "  Enlarge the specimen, use finer grains or lower grains.volume_fraction.",
            subject(least), left, all);
    }
    throw InputError(
        "grains.volume_fraction = {} cannot be packed: {} of {} grains found no room.\n"
        "  Lower it, or enlarge the specimen.",
        grains.volume_fraction, left, all);
}

void check_bore(double diameter, const Grains& grains) {
    // Six nodes round the bore. With fewer, the triangles of its wall could cross the axis.
    if (diameter < (1 - 1e-9) * 2 * grains.surface_spacing) {
        throw InputError(
            "specimen.bore_diameter = {} is too small for its grains: two surface spacings need {}.\n"
            "  Widen the bore or use finer grains, and check the units.",
            length_text(diameter), length_text(2 * grains.surface_spacing));
    }
}

}  // namespace mldpm
