#include "laboratory/outline.h"

#include <algorithm>
#include <numeric>
#include <span>

namespace mldpm {
namespace {

/// The cosine of the steepest slope on an end, 20 degrees. A bevel is steeper.
constexpr double least_end_cosine = 0.94;
/// Sections that differ by less than this share count as equal. The chords of a coarse round wall need it.
constexpr double section_tolerance = 0.03;

double mean(std::span<const double> values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// The side of a square with the area of two triangles, which is the spacing of the surface's nodes.
double cell_size(const std::vector<Triangle>& triangles) {
    double area = 0;
    for (const Triangle& triangle : triangles) {
        area += norm(triangle.outward);
    }
    return std::sqrt(2 * area / static_cast<double>(triangles.size()));
}

std::array<double, 3> sorted_heights(const Mesh& mesh, const Triangle& triangle, std::size_t axis) {
    std::array<double, 3> heights{};
    std::ranges::transform(triangle.nodes, heights.begin(),
                           [&](Index node) { return mesh.nodes[node][axis]; });
    std::ranges::sort(heights);
    return heights;
}

/// A cut closes the part of the surface below it, so its area is that part's, as seen from below.
std::vector<double> sections_along(const Mesh& mesh, const std::vector<Triangle>& triangles, std::size_t axis,
                                   double low, double high) {
    const double count = std::clamp(std::ceil(8 * (high - low) / cell_size(triangles)), 20.0, 1e5);
    const double step = (high - low) / count;
    std::vector<double> sections(static_cast<std::size_t>(count)), wholly_below(sections.size() + 1);
    for (const Triangle& triangle : triangles) {
        const auto [a, b, c] = sorted_heights(mesh, triangle, axis);
        const auto first_above = [&](double height) {
            return static_cast<std::size_t>(std::clamp(std::floor((height - low) / step + 0.5), 0.0, count));
        };
        for (std::size_t cut = first_above(a); cut < first_above(c); ++cut) {
            const double at = std::clamp(low + (static_cast<double>(cut) + 0.5) * step, a, c);
            const double share = at < b   ? (at - a) * (at - a) / ((b - a) * (c - a))
                                 : at < c ? 1 - (c - at) * (c - at) / ((c - b) * (c - a))
                                          : 1;
            sections[cut] -= share * triangle.outward[axis];
        }
        wholly_below[first_above(c)] -= triangle.outward[axis];
    }
    std::partial_sum(wholly_below.begin(), wholly_below.end(), wholly_below.begin());
    std::transform(sections.begin(), sections.end(), wholly_below.begin(), sections.begin(), std::plus());
    return sections;
}

}  // namespace

std::vector<Triangle> surface_triangles(const Mesh& mesh, const DualLattice& dual) {
    std::vector<Triangle> triangles;
    for (std::size_t k = 0; k < dual.boundary_tets.size(); ++k) {
        Triangle& triangle = triangles.emplace_back();
        for (std::size_t corner = 0; corner < 3; ++corner) {
            triangle.nodes[corner] =
                mesh.tets[dual.boundary_tets[k]][tet_faces[dual.boundary_faces[k]][corner]];
        }
        for (const Index node : triangle.nodes) {
            triangle.centre += mesh.nodes[node] / 3;
        }
        triangle.outward = face_vector(mesh, dual.boundary_tets[k], dual.boundary_faces[k]);
        const auto side = [&](int corner) { return mesh.nodes[triangle.nodes[corner]] - triangle.centre; };
        if (dot(cross(side(0), side(1)), triangle.outward) < 0) {
            std::swap(triangle.nodes[1], triangle.nodes[2]);
        }
    }
    return triangles;
}

double Outline::end_share() const {
    return std::min(top_area, base_area) / mean(sections);
}

Outline find_outline(const Mesh& mesh, const std::vector<Triangle>& triangles, std::size_t axis) {
    const Bounds box = bounds(mesh);
    const double low = box.low[axis], high = box.high[axis];
    Outline outline{.parts = std::vector(triangles.size(), Part::wall),
                    .height = high - low,
                    .sections = sections_along(mesh, triangles, axis, low, high)};
    for (const Part end : {Part::top, Part::base}) {
        const double sense = end == Part::top ? 1 : -1, plane = end == Part::top ? high : low;
        double& area = end == Part::top ? outline.top_area : outline.base_area;
        double sunk_volume = 0;
        // The tip of a ball or of a cone is as flat as that too, so a small end must be flat but for
        // rounding.
        for (const double slack : {cell_size(triangles) / 2, 1e-5 * (high - low)}) {
            std::ranges::replace(outline.parts, end, Part::wall);
            area = sunk_volume = 0;
            for (std::size_t k = 0; k < triangles.size(); ++k) {
                const auto [a, b, c] = sorted_heights(mesh, triangles[k], axis);
                const double seen = sense * triangles[k].outward[axis];
                if (seen > least_end_cosine * norm(triangles[k].outward) &&
                    std::max(std::abs(a - plane), std::abs(c - plane)) <= slack) {
                    outline.parts[k] = end;
                    area += seen;
                    sunk_volume += seen * std::abs((a - plane) + (b - plane) + (c - plane)) / 3;
                }
            }
            if (area > mean(outline.sections) / 2) {
                break;
            }
        }
        outline.height -= area > 0 ? sunk_volume / area : 0;
    }
    return outline;
}

CrossSection cross_section(const Outline& outline) {
    // Ends of this share of the section leave a stiffness within a few percent of the prism's.
    constexpr double least_end_share = 0.8;
    constexpr double longest_notch = 0.2;  // as a share of the height, at half its depth
    using enum CrossSection::Shape;

    // A bevel may take up an eighth of the height at each end.
    const std::size_t margin = outline.sections.size() / 8;
    std::vector<double> middle(outline.sections.begin() + static_cast<std::ptrdiff_t>(margin),
                               outline.sections.end() - static_cast<std::ptrdiff_t>(margin));
    std::ranges::sort(middle);
    const auto is_near = [](double area, double other) {
        return std::abs(area / other - 1) < section_tolerance;
    };
    const double least = middle.front(), usual = middle[middle.size() / 2];
    if (std::ranges::max(outline.sections) > (1 + section_tolerance) * usual) {
        return {waisted, is_near(least, usual) ? usual : least};
    }
    if (!is_near(least, usual)) {
        const auto narrowed = std::ranges::lower_bound(middle, (least + usual) / 2) - middle.begin();
        const bool is_short =
            static_cast<double>(narrowed) < longest_notch * static_cast<double>(outline.sections.size());
        return is_short ? CrossSection{notched, usual} : CrossSection{waisted, least};
    }
    const double smaller_end = std::min(outline.top_area, outline.base_area);
    return {smaller_end < least_end_share * usual ? narrow_ends : prism, usual};
}

std::optional<Circle> wall_circle(const Mesh& mesh, const std::vector<Triangle>& triangles, bool of_bore) {
    const Bounds box = bounds(mesh);
    const Vec3 middle{(box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2, 0};
    const auto level = [&](Vec3 point) { return Vec3{point.x, point.y, 0} - middle; };
    std::vector<Vec3> points;
    for (const Triangle& triangle : triangles) {
        if (triangle.part == Part::wall && (dot(triangle.outward, level(triangle.centre)) < 0) == of_bore) {
            std::ranges::transform(triangle.nodes, std::back_inserter(points),
                                   [&](Index node) { return level(mesh.nodes[node]); });
        }
    }
    if (points.empty()) {
        return std::nullopt;
    }
    // The circle through three points that lie far apart, and then whether the others are on it.
    const Vec3 first = points.front();
    const Vec3 a = std::ranges::max(points, {}, [&](Vec3 point) { return norm(point - first); }) - first;
    const Vec3 b =
        std::ranges::max(points, {}, [&](Vec3 point) { return norm(cross(a, point - first)); }) - first;
    const Vec3 normal = cross(a, b);
    const Vec3 centre = first + cross(dot(a, a) * b - dot(b, b) * a, normal) / (2 * dot(normal, normal));
    const double radius = norm(first - centre);
    const bool is_round = std::ranges::all_of(
        points, [&](Vec3 point) { return std::abs(norm(point - centre) / radius - 1) < 1e-4; });
    return is_round ? std::optional(Circle{middle + centre, 2 * radius}) : std::nullopt;
}

}  // namespace mldpm
