#include "laboratory/specimen_sizes.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <numbers>

#include "core/error.h"
#include "lattice/results.h"

namespace mldpm {
namespace {

/// Gives a generated specimen's case the sizes of its mesh, and returns a text for each that was another.
std::vector<std::string> take_sizes(Case& resolved, const Exterior& exterior,
                                    const std::optional<Circle>& wall) {
    std::vector<std::string> changes;
    const auto take = [&](const char* name, double& stated, double measured) {
        if (std::abs(measured - stated) > 1e-4 * stated) {
            changes.push_back(
                fmt::format("its {} is {:.4g} mm, not {:.4g} mm", name, 1e3 * measured, 1e3 * stated));
            stated = measured;
        }
    };
    Specimen& specimen = resolved.specimen;
    if (specimen.shape == "box") {
        for (std::size_t axis = 0; axis < 3; ++axis) {
            take(std::array{"size along x", "size along y", "height"}[axis], specimen.size[axis],
                 exterior.size()[axis]);
        }
    } else if (wall) {
        take("diameter", specimen.diameter, wall->diameter);
        take("height", specimen.height, exterior.size().z);
    } else if (specimen.diameter > 0) {
        changes.emplace_back("it is no cylinder");
    }
    if (const std::optional<Circle> bore =
            specimen.bore_diameter > 0 ? wall_circle(exterior.triangles(), true) : std::nullopt) {
        take("bore's diameter", specimen.bore_diameter, bore->diameter);
    }

    const double smallest = smallest_diameter(exterior.mesh());
    // Among very few grains, the smallest may be well above its limit.
    Grains& grains = resolved.grains;
    if (const double scale = smallest / grains.min_diameter;
        specimen.shape != "ldpm-mesh" && std::isfinite(scale) && (scale < 0.99 || scale > 1.5)) {
        take("smallest grain", grains.min_diameter, smallest);
        grains.max_diameter = std::max(scale * grains.max_diameter, smallest);
        grains.surface_spacing *= scale;
        if (const double usual = surface_radius_ratio * smallest;
            std::abs(exterior.mesh().surface_radius / usual - 1) > 0.1) {
            changes.push_back(
                fmt::format("its attribute surface_radius is {:.4g} m, where {:.4g} m suits those "
                            "grains, so scale that too and rerun mldpm-dual",
                            exterior.mesh().surface_radius, usual));
        }
    }
    return changes;
}

std::string no_prism_warning(const CrossSection& section, const Outline& outline) {
    using enum CrossSection::Shape;
    const std::string shape =
        section.shape == notched   ? "is notched"
        : section.shape == leaning ? "leans or is bent"
        : section.shape == waisted
            ? "has no uniform section"
            : fmt::format("has an end of only {:.0f} % of its section",
                          100 * std::min(outline.top_area, outline.base_area) / section.area);
    return fmt::format(
        "the specimen {}, so it gives no elastic constants and no permeability. A stress along z is over {}, "
        "{:.4g} mm2.\n  To measure those, test a prism or a cylinder.",
        shape, section.shape == waisted ? "its smallest section" : "its whole section", 1e6 * section.area);
}

}  // namespace

void check_upright(const Case& resolved, const Exterior& exterior) {
    const double share = exterior.outline().end_share();
    for (std::size_t axis = 0; axis < 2 && share < 0.5; ++axis) {
        if (find_outline(exterior.triangles(), axis).end_share() > 0.8) {
            throw InputError(
                "the specimen lies on its side: its flat ends are normal to {0}, and a test loads it along "
                "z.\n"
                "  Make the mesh with specimen.axis = \"{0}\", which stands it up.",
                "xy"[axis]);
        }
    }
    if (share == 0) {
        throw InputError(
            "test.kind = \"{}\" needs a specimen with flat ends at its lowest and highest z, and this one "
            "has none that are flat to half a cell.\n"
            "  Turn the specimen so that its axis is z, or cut its ends square.",
            resolved.test.kind);
    }
}

void measure_specimen(Rig& rig, Case& resolved, const Exterior& exterior) {
    const Specimen& specimen = resolved.specimen;
    const std::optional<Circle> wall =
        specimen.diameter > 0 ? wall_circle(exterior.triangles(), false) : std::nullopt;
    if (const std::vector<std::string> changes = take_sizes(resolved, exterior, wall); !changes.empty()) {
        rig.warnings.push_back(fmt::format(
            "the mesh is not the one that its case describes: {}.\n  The run takes the mesh's sizes.",
            fmt::join(changes, "; ")));
    }

    const CrossSection section = cross_section(exterior.outline());
    rig.height = exterior.outline().height;
    rig.axis = exterior.centre();
    rig.end_area = section.area;
    if (wall) {
        // The flat triangles of the wall stand for the round one.
        rig.diameter = specimen.diameter;
        rig.axis = wall->centre;
        rig.end_area = std::numbers::pi / 4 * (specimen.diameter - specimen.bore_diameter) *
                       (specimen.diameter + specimen.bore_diameter);
    }
    if (!wall && section.shape != CrossSection::Shape::prism) {
        std::erase(rig.traits, trait::uniform_axial_stress);
        std::erase(rig.traits, trait::triaxial_compression);
        std::erase(rig.traits, trait::through_flow);
        rig.shape_note = no_prism_warning(section, exterior.outline());
        rig.warnings.push_back(rig.shape_note);
    }
}

}  // namespace mldpm
