#include "mesostructure/surface_builder.h"

#include <algorithm>
#include <numbers>
#include <span>

#include "mesostructure/delaunay.h"

namespace mldpm {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;

/// The default surface spacing divided by d0. At a wider spacing the least distance between nodes grows in
/// proportion, so that they are spread as evenly.
constexpr double default_spacing_ratio = 1.5;

/// Twice the area of the triangle abc, positive if it runs anticlockwise.
double twice_signed_area(const PlanePoint& a, const PlanePoint& b, const PlanePoint& c) {
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/// A point is inside a closed loop if a ray from it crosses the loop an odd number of times.
bool encloses(std::span<const PlanePoint> loop, const PlanePoint& point) {
    bool inside = false;
    for (std::size_t k = 0, before = loop.size() - 1; k < loop.size(); before = k++) {
        const bool ends_above = loop[k][1] > point[1];
        if (ends_above != (loop[before][1] > point[1]) &&
            ends_above == (twice_signed_area(loop[before], loop[k], point) > 0)) {
            inside = !inside;
        }
    }
    return inside;
}

}  // namespace

double least_node_distance(const Grains& grains) {
    return 2 * surface_radius_ratio *
           std::max(grains.min_diameter, grains.surface_spacing / default_spacing_ratio);
}

SurfaceBuilder::SurfaceBuilder(const Shape& shape, const Grains& grains, Random& random)
    : grading_(grading_of(shape, grains)),
      spacing_(grains.surface_spacing),
      least_distance_(least_node_distance(grains)),
      random_(random),
      grid_(shape.bounds(), 4 * measure(zones_of(shape, grains), 2).area / (spacing_ * spacing_), spacing_) {}

Index SurfaceBuilder::add(Vec3 point) {
    grid_.insert(point, grading_.scale(point) * least_distance_ / 2);
    surface_.nodes.push_back(point);
    return static_cast<Index>(surface_.nodes.size() - 1);
}

Index SurfaceBuilder::corner(Vec3 point) {
    return add(point);
}

// Even steps, each node shifted at random. Trial and rejection would leave holes, through which a face's
// nodes could come arbitrarily close to the edge.
std::vector<double> SurfaceBuilder::even_stations(double length) {
    const long steps = std::lround(length / spacing_);
    const double step = length / static_cast<double>(steps);
    constexpr double chord_over_arc = 0.97;  // at least, on the smallest circle
    const double shift = std::clamp((chord_over_arc - least_distance_ / step) / 2, 0.0, 0.1);
    std::vector<double> fractions;
    for (long k = 1; k < steps; ++k) {
        fractions.push_back((static_cast<double>(k) + random_.uniform(-shift, shift)) * step / length);
    }
    return fractions;
}

std::vector<double> SurfaceBuilder::stations(double length, const std::function<Vec3(double)>& point_at) {
    if (grading_.is_uniform()) {
        return even_stations(length);
    }
    // The stations are even along the edge once each part of it has been shrunk by its scale.
    const double parts = std::ceil(4 * length / spacing_);
    std::vector<double> shrunk{0};
    for (int k = 0; k < parts; ++k) {
        shrunk.push_back(shrunk.back() + length / parts / grading_.scale(point_at((k + 0.5) / parts)));
    }
    std::vector<double> fractions = even_stations(shrunk.back());
    for (double& fraction : fractions) {
        const double at = fraction * shrunk.back();
        const auto before = std::ranges::upper_bound(shrunk, at) - 1;
        fraction =
            (static_cast<double>(before - shrunk.begin()) + (at - before[0]) / (before[1] - before[0])) /
            parts;
    }
    return fractions;
}

void SurfaceBuilder::straight_edge(Index from, Index to) {
    const Vec3 start = surface_.nodes[from];
    const Vec3 line = surface_.nodes[to] - start;
    Chain& chain = between_corners_[{from, to}];
    const auto point_at = [&](double fraction) { return start + fraction * line; };
    for (const double fraction : stations(norm(line), point_at)) {
        chain.push_back(add(point_at(fraction)));
    }
    between_corners_[{to, from}].assign(chain.rbegin(), chain.rend());
}

Chain SurfaceBuilder::outline(const std::vector<Index>& corners) const {
    Chain chain;
    for (std::size_t k = 0; k < corners.size(); ++k) {
        const Chain& between = between_corners_.at({corners[k], corners[(k + 1) % corners.size()]});
        chain.push_back(corners[k]);
        chain.insert(chain.end(), between.begin(), between.end());
    }
    return chain;
}

Chain SurfaceBuilder::circle(double radius, double z) {
    const double start = random_.uniform();
    const auto point_at = [&](double fraction) {
        const double angle = full_turn * (start + fraction);
        return Vec3{radius * std::cos(angle), radius * std::sin(angle), z};
    };
    Chain chain{add(point_at(0))};
    for (const double fraction : stations(full_turn * radius, point_at)) {
        chain.push_back(add(point_at(fraction)));
    }
    return chain;
}

void SurfaceBuilder::scatter(Chain& nodes, double area, const std::function<Vec3()>& propose,
                             const std::function<bool(Vec3)>& is_inside) {
    // Graded nodes are proposed with a density in scale^-2, so they fill every part of the face alike. The
    // share of the proposals that this keeps is the share of the true number of nodes.
    const auto is_kept = [&](Vec3 point) {
        return grading_.is_uniform() || random_.uniform() * std::pow(grading_.scale(point), 2) < 1;
    };
    if (!grading_.is_uniform()) {
        constexpr int sample = 10'000;
        int inside = 0;
        for (int kept = 0; kept < sample;) {
            if (const Vec3 point = propose(); is_inside(point)) {
                ++inside;
                kept += is_kept(point) ? 1 : 0;
            }
        }
        area *= static_cast<double>(sample) / inside;
    }
    // The rim's nodes count half: each is shared with another face.
    const auto wanted = static_cast<std::size_t>(
        std::lround(area / (spacing_ * spacing_) + 0.5 * static_cast<double>(nodes.size())));
    // Only a face a few nodes wide can fill up early, and it is then covered as well as it can be.
    constexpr int most_misses = 10'000;
    for (int misses = 0; nodes.size() < wanted && misses < most_misses; ++misses) {
        Vec3 point = propose();
        while (!is_kept(point)) {
            point = propose();
        }
        if (grid_.has_room(point, grading_.scale(point) * least_distance_ / 2) && is_inside(point)) {
            nodes.push_back(add(point));
            misses = 0;
        }
    }
}

void SurfaceBuilder::flat_face(const Chain& outline, int axis, const Chain& hole) {
    const auto flatten = [&](Vec3 point) { return PlanePoint{point[(axis + 1) % 3], point[(axis + 2) % 3]}; };
    std::vector<Vec3> rim;
    std::vector<PlanePoint> points;
    for (const Index node : outline) {
        rim.push_back(surface_.nodes[node]);
        points.push_back(flatten(rim.back()));
    }
    double signed_area = 0;
    for (std::size_t k = 2; k < rim.size(); ++k) {
        signed_area += twice_signed_area(points[0], points[k - 1], points[k]) / 2;
    }
    const auto from_axis = [](Vec3 point) { return norm({point.x, point.y, 0}); };
    const double hole_radius = hole.empty() ? 0 : from_axis(surface_.nodes[hole.front()]);
    const auto is_inside = [&](Vec3 point) {
        return encloses(points, flatten(point)) && from_axis(point) >= hole_radius;
    };

    const Bounds region = bounds(rim);
    Chain nodes = outline;
    nodes.insert(nodes.end(), hole.begin(), hole.end());
    const std::size_t rims = nodes.size();
    const double area = std::abs(signed_area) - full_turn / 2 * hole_radius * hole_radius;
    scatter(
        nodes, area, [&] { return random_point(region, random_); }, is_inside);
    for (std::size_t k = rim.size(); k < nodes.size(); ++k) {
        points.push_back(flatten(surface_.nodes[nodes[k]]));
    }
    // The hole is an empty circle, so its rim is made of Delaunay edges, and its triangles have no other
    // node.
    for (const auto& [a, b, c] : delaunay_triangles(points, rim.size())) {
        const bool in_hole = std::cmp_greater_equal(a, rim.size()) && std::cmp_less(c, rims);
        const bool in_recess =
            std::cmp_less(c, rim.size()) &&
            !encloses(std::span(points).first(rim.size()), flatten((rim[a] + rim[b] + rim[c]) / 3));
        if (!in_hole && !in_recess) {
            surface_.triangles.push_back({nodes[a], nodes[b], nodes[c]});
        }
    }
}

void SurfaceBuilder::round_wall(double radius, const Chain& bottom, const Chain& top) {
    const double low = surface_.nodes[bottom.front()].z;
    const double high = surface_.nodes[top.front()].z;
    Chain nodes = bottom;
    nodes.insert(nodes.end(), top.begin(), top.end());
    const auto propose = [&] {
        const double angle = random_.uniform(0, full_turn);
        return Vec3{radius * std::cos(angle), radius * std::sin(angle), random_.uniform(low, high)};
    };
    scatter(nodes, full_turn * radius * (high - low), propose, [](Vec3) { return true; });

    // The wall is unrolled three times side by side, so the middle copy has no seam. Of a triangle's copies,
    // the one is kept that has its first node there.
    std::vector<PlanePoint> points;
    for (const Index node : nodes) {
        const Vec3 point = surface_.nodes[node];
        for (const int copy : {-1, 0, 1}) {
            points.push_back({radius * (std::atan2(point.y, point.x) + copy * full_turn), point.z});
        }
    }
    for (const auto& [a, b, c] : delaunay_triangles(points)) {
        if (a % 3 == 1) {
            surface_.triangles.push_back({nodes[a / 3], nodes[b / 3], nodes[c / 3]});
        }
    }
}

}  // namespace mldpm
