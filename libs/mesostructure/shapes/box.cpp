// A box centred on the z axis, standing on z = 0. It may have a bore along that axis, or a notch up from its
// base at x = 0.
#include <algorithm>
#include <numbers>

#include "core/error.h"
#include "mesostructure/shape.h"
#include "mesostructure/size_limits.h"
#include "mesostructure/surface_builder.h"

namespace mldpm {
namespace {

class Box : public Shape {
public:
    explicit Box(const Specimen& specimen)
        : size_{specimen.size[0], specimen.size[1], specimen.size[2]}, bore_(specimen.bore_diameter / 2) {}

    double volume() const override {
        return (size_.x * size_.y - std::numbers::pi * bore_ * bore_) * size_.z;
    }
    double area() const override {
        return 2 * (size_.x * size_.y + size_.y * size_.z + size_.z * size_.x) +
               2 * std::numbers::pi * bore_ * (size_.z - bore_);
    }
    double bore_diameter() const override { return 2 * bore_; }

    Bounds bounds() const override {
        return {{-size_.x / 2, -size_.y / 2, 0}, {size_.x / 2, size_.y / 2, size_.z}};
    }

    std::vector<ShapeLength> dimensions() const override {
        std::vector<ShapeLength> lengths{
            {"specimen.size", size_.x}, {"specimen.size", size_.y}, {"specimen.size", size_.z}};
        if (bore_ > 0) {
            const ShapeLength wall{"specimen.size", std::min(size_.x, size_.y) / 2 - bore_,
                                   "a wall around specimen.bore_diameter"};
            lengths.push_back(wall);
        }
        return lengths;
    }

    void check(const Grains& grains) const override {
        if (bore_ > 0) {
            check_bore(2 * bore_, grains);
        }
    }

    double depth(Vec3 point) const override {
        return std::min({size_.x / 2 - std::abs(point.x), size_.y / 2 - std::abs(point.y), point.z,
                         size_.z - point.z, bore_ > 0 ? norm({point.x, point.y, 0}) - bore_ : HUGE_VAL});
    }

    Surface surface(const Grains& grains, Random& random) const override {
        SurfaceBuilder builder(*this, grains, random);
        // Bit k of a corner's number says at which end of axis k it lies.
        const auto [low, high] = bounds();
        std::array<Index, 8> corners{};
        for (int k = 0; k < 8; ++k) {
            corners[k] =
                builder.corner({k & 1 ? high.x : low.x, k & 2 ? high.y : low.y, k & 4 ? high.z : low.z});
        }
        for (int axis = 0; axis < 3; ++axis) {
            for (int k = 0; k < 8; ++k) {
                if (const int other = k | 1 << axis; other != k) {
                    builder.straight_edge(corners[k], corners[other]);
                }
            }
        }
        std::array<Chain, 2> mouths;
        if (bore_ > 0) {
            mouths = {builder.circle(bore_, low.z), builder.circle(bore_, high.z)};
            builder.round_wall(bore_, mouths[0], mouths[1]);
        }
        for (int axis = 0; axis < 3; ++axis) {
            const int u = 1 << (axis + 1) % 3;
            const int v = 1 << (axis + 2) % 3;
            for (const int k : {0, 1 << axis}) {
                builder.flat_face(
                    builder.outline({corners[k], corners[k + u], corners[k + u + v], corners[k + v]}), axis,
                    axis == 2 ? mouths[k == 0 ? 0 : 1] : Chain());
            }
        }
        return builder.finish();
    }

protected:
    Vec3 size_;
    double bore_;  ///< its radius, or 0
};

class NotchedBox : public Box {
public:
    explicit NotchedBox(const Specimen& specimen)
        : Box(specimen), width_(specimen.notch_width.value_or(0)), depth_(specimen.notch_depth.value_or(0)) {}

    double volume() const override { return Box::volume() - width_ * depth_ * size_.y; }
    double area() const override { return Box::area() + 2 * depth_ * (size_.y - width_); }

    std::vector<ShapeLength> dimensions() const override {
        std::vector<ShapeLength> lengths = Box::dimensions();
        lengths.push_back({"specimen.notch_depth", size_.z - depth_, "a ligament"});
        lengths.push_back({"specimen.notch_width", (size_.x - width_) / 2, "an arm"});
        return lengths;
    }

    void check(const Grains& grains) const override {
        const double least = least_node_distance(grains);
        for (const auto& [key, length] : {std::pair("depth", depth_), {"width", width_}}) {
            if (length < (1 - 1e-9) * least) {
                throw InputError(
                    "specimen.notch_{} = {} is finer than the lattice, whose surface nodes are {} apart or "
                    "more.\n  Give at least that, or use finer grains.",
                    key, length_text(length), length_text(least));
            }
        }
    }

    double depth(Vec3 point) const override {
        const double beside = std::abs(point.x) - width_ / 2, above = point.z - depth_;
        return std::min(Box::depth(point),
                        beside > 0 && above > 0 ? std::hypot(beside, above) : std::max(beside, above));
    }

    /// The side view is drawn on the front and the back, and a face joins each of its sides.
    Surface surface(const Grains& grains, Random& random) const override {
        SurfaceBuilder builder(*this, grains, random);
        const double end = size_.x / 2, wall = width_ / 2;
        std::vector<Index> front, back;
        for (const auto& [x, z] : {std::pair(-end, 0.0),
                                   {-wall, 0.0},
                                   {-wall, depth_},
                                   {wall, depth_},
                                   {wall, 0.0},
                                   {end, 0.0},
                                   {end, size_.z},
                                   {-end, size_.z}}) {
            front.push_back(builder.corner({x, -size_.y / 2, z}));
            back.push_back(builder.corner({x, size_.y / 2, z}));
        }
        const auto next = [&](std::size_t k) { return (k + 1) % front.size(); };
        for (std::size_t k = 0; k < front.size(); ++k) {
            builder.straight_edge(front[k], front[next(k)]);
            builder.straight_edge(back[k], back[next(k)]);
            builder.straight_edge(front[k], back[k]);
        }
        for (std::size_t k = 0; k < front.size(); ++k) {
            // The sides are level and upright in turn.
            builder.flat_face(builder.outline({front[k], front[next(k)], back[next(k)], back[k]}),
                              k % 2 == 0 ? 2 : 0);
        }
        builder.flat_face(builder.outline(front), 1);
        builder.flat_face(builder.outline(back), 1);
        return builder.finish();
    }

private:
    double width_, depth_;
};

}  // namespace

std::unique_ptr<Shape> make_box(const Specimen& specimen) {
    if (specimen.notch_depth > 0) {
        return std::make_unique<NotchedBox>(specimen);
    }
    return std::make_unique<Box>(specimen);
}

}  // namespace mldpm
