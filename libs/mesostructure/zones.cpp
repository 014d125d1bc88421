#include "mesostructure/zones.h"

#include <algorithm>
#include <numbers>

namespace mldpm {
namespace {

using std::numbers::pi;

/// The factor by which the scale rises across a zone.
constexpr double scale_step = 1.08;

/// The least and the greatest distance of a zone's points from the slab's middle, or else from the axis.
std::array<double, 2> enclosing_range(const Zone& zone) {
    const auto [from, to] = zone.range.value();
    const double bore = zone.grading.bore_radius;
    return {zone.grading.has_slab ? from : bore + from, bore + to};
}

/// The greatest of the grading's distances within a shape.
double furthest_distance(const Shape& shape, const Grading& grading) {
    return shape.bounds().high[grading.normal] - (grading.has_slab ? 0 : grading.bore_radius);
}

/// Integrates over the zone with an additive recurrence, which covers a cube far more evenly than random
/// points do. The area is the volume of a skin over its thickness.
void measure_zone(Zone& zone, const Shape& shape, double skin) {
    const int samples = zone.grading.has_slab && zone.grading.bore_radius > 0 ? 1 << 18 : 1 << 14;
    constexpr double root = 1.2207440846057596;  // of x^4 = x + 1
    const double each = zone.enclosing_volume() / samples;
    for (int k = 0; k < samples; ++k) {
        const auto share = [&](double divisor) { return std::fmod(0.5 + k / divisor, 1.0); };
        const Vec3 point = zone.point_at({share(root), share(root * root), share(root * root * root)});
        const double depth = zone.holds(point) ? shape.depth(point) : 0;
        zone.volume += depth > 0 ? each : 0;
        zone.area += depth > 0 && depth < skin ? each / skin : 0;
    }
}

}  // namespace

Grading grading_of(const Shape& shape, const Grains& grains) {
    Grading grading(grains, shape.bore_diameter());
    const double least = std::ranges::min(shape.dimensions(), {}, &ShapeLength::length).length;
    grading.largest_scale = std::clamp(least / least_dimension(grains), 1.0, grading.largest_scale);
    if (grading.scale_at(furthest_distance(shape, grading)) == 1) {
        grading.largest_scale = 1;
    }
    return grading;
}

Vec3 Zone::point_at(Vec3 shares) const {
    const auto [from, to] = enclosing_range(*this);
    const double z = std::lerp(bounds.low.z, bounds.high.z, shares.z);
    if (!grading.has_slab) {
        const double radius = std::sqrt(std::lerp(from * from, to * to, shares.x));
        return {radius * std::cos(2 * pi * shares.y), radius * std::sin(2 * pi * shares.y), z};
    }
    const double side = 2 * shares.x - 1, across = std::copysign(std::lerp(from, to, std::abs(side)), side);
    const double along = std::lerp(bounds.low[1 - grading.normal], bounds.high[1 - grading.normal], shares.y);
    return grading.normal == 0 ? Vec3{across, along, z} : Vec3{along, across, z};
}

double Zone::enclosing_volume() const {
    const auto [from, to] = enclosing_range(*this);
    const Vec3 size = bounds.high - bounds.low;
    return (to - from) * (grading.has_slab ? 2 * size[1 - grading.normal] : pi * (to + from)) * size.z;
}

bool Zone::holds(Vec3 point) const {
    const double distance = std::max(grading.distance(point), 0.0);
    return !grading.has_slab || grading.bore_radius == 0 ||
           (range.value()[0] <= distance && distance <= range.value()[1]);
}

Vec3 Zone::random_point(Random& random) const {
    if (!range) {
        return mldpm::random_point(bounds, random);
    }
    for (;;) {
        if (const Vec3 point = point_at(mldpm::random_point({{}, {1, 1, 1}}, random)); holds(point)) {
            return point;
        }
    }
}

std::vector<Zone> zones_of(const Shape& shape, const Grains& grains) {
    const Grading grading = grading_of(shape, grains);
    if (grading.is_uniform()) {
        return {
            {.volume = shape.volume(), .area = shape.area(), .bounds = shape.bounds(), .grading = grading}};
    }
    const double furthest = furthest_distance(shape, grading);
    std::vector<Zone> zones;
    double from = 0;
    for (double outer_scale = 1; from < furthest; outer_scale *= scale_step) {
        const double to =
            outer_scale >= scale_step * grading.largest_scale
                ? furthest
                : std::min(grading.fine_reach + (outer_scale - 1) * grading.growth_length, furthest);
        zones.push_back({.scale = grading.scale_at((from + to) / 2),
                         .bounds = shape.bounds(),
                         .range = {{from, to}},
                         .grading = grading});
        measure_zone(zones.back(), shape, grains.min_diameter);
        from = to;
    }
    return zones;
}

Measure measure(const std::vector<Zone>& zones, double power) {
    Measure sum;
    for (const Zone& zone : zones) {
        sum.volume += zone.volume / std::pow(zone.scale, power);
        sum.area += zone.area / std::pow(zone.scale, power);
    }
    return sum;
}

}  // namespace mldpm
