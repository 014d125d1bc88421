#include "mesostructure/packing.h"

#include <algorithm>

#include "mesostructure/grain_sizes.h"
#include "mesostructure/sphere_grid.h"

namespace mldpm {
namespace {

/// The budget of random trials. It starts at `reserve`, each trial costs one, and each grain placed adds
/// `earned`, up to `reserve`. Packing gives up when the budget is spent, so its cost stays linear in the
/// number of grains however full the specimen gets.
struct Trials {
    int earned, reserve;
};
constexpr Trials in_specimen{1000, 1'000'000};
/// The sample has a smaller budget, so that a material that packs in it also packs in a specimen with walls.
constexpr Trials in_sample{300, 10'000};

/// Calls try_place(radius) until it succeeds, for each grain in turn, and returns how many it placed.
template <typename TryPlace>
std::size_t place_in_turn(const std::vector<double>& diameters, Trials trials, const TryPlace& try_place) {
    std::size_t placed = 0;
    for (int left = trials.reserve; placed < diameters.size() && left > 0; --left) {
        if (try_place(diameters[placed] / 2)) {
            ++placed;
            left = std::min(trials.reserve, left + trials.earned);
        }
    }
    return placed;
}

/// How far the flat triangles cut into the shape.
double deepest_chord(const Shape& shape, const Surface& surface) {
    double deepest = 0;
    for (const auto& triangle : surface.triangles) {
        for (std::size_t k = 0; k < 3; ++k) {
            const Vec3 middle = (surface.nodes[triangle[k]] + surface.nodes[triangle[(k + 1) % 3]]) / 2;
            deepest = std::max(deepest, shape.depth(middle));
        }
    }
    return deepest;
}

}  // namespace

std::vector<Vec3> place_grains(const Shape& shape, const Surface& surface,
                               const std::vector<double>& diameters, double min_diameter, Random& random) {
    const double gap = gap_ratio * min_diameter;
    // On a tightly curved wall the gap alone would let a grain poke through the triangles.
    const double wall_gap = std::max(gap, deepest_chord(shape, surface));
    const Bounds region = shape.bounds();
    SphereGrid grid(region, static_cast<double>(diameters.size() + surface.nodes.size()), min_diameter);
    for (const Vec3& node : surface.nodes) {
        grid.insert(node, surface_radius_ratio * min_diameter + gap);
    }

    std::vector<Vec3> centres;
    centres.reserve(diameters.size());
    place_in_turn(diameters, in_specimen, [&](double radius) {
        const Vec3 centre = random_point(region, random);
        // Test for overlap first, because the depth below an imported surface is slow to compute.
        if (!grid.has_room(centre, radius) || shape.depth(centre) < radius + wall_gap) {
            return false;
        }
        grid.insert(centre, radius + gap);
        centres.push_back(centre);
        return true;
    });
    return centres;
}

double share_placed_in_sample(const Grains& grains, double specimen_volume) {
    constexpr double sample_grains = 2000;
    const double side =
        std::max(std::cbrt(sample_grains / expected_grains(grains, 1)), 4 * grains.max_diameter);
    const double volume = side * side * side;
    if (10 * volume > specimen_volume) {
        return 1;
    }
    Random random(0);
    const std::vector<double> diameters = draw_diameters(grains, volume, random);
    const Bounds cube{{}, {side, side, side}};
    SphereGrid grid(cube, static_cast<double>(diameters.size()), grains.min_diameter);

    // The cube repeats in every direction: a grain near a face also stands outside the opposite one.
    const std::size_t placed = place_in_turn(diameters, in_sample, [&](double radius) {
        const Vec3 centre = random_point(cube, random);
        if (!grid.has_room(centre, radius)) {
            return false;
        }
        const double kept_clear = radius + gap_ratio * grains.min_diameter;
        const auto images = [&](double at) {
            std::vector<double> places{at};
            if (std::min(at, side - at) < kept_clear + radius) {
                places.push_back(at < side / 2 ? at + side : at - side);
            }
            return places;
        };
        for (const double x : images(centre.x)) {
            for (const double y : images(centre.y)) {
                for (const double z : images(centre.z)) {
                    grid.insert({x, y, z}, kept_clear);
                }
            }
        }
        return true;
    });
    return static_cast<double>(placed) / static_cast<double>(diameters.size());
}

}  // namespace mldpm
