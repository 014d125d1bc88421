// A cylinder with a bore along the z axis, standing on z = 0.
#include <algorithm>
#include <numbers>

#include "mesostructure/shape.h"
#include "mesostructure/size_limits.h"
#include "mesostructure/surface_builder.h"

namespace mldpm {
namespace {

using std::numbers::pi;

class HollowCylinder : public Shape {
public:
    explicit HollowCylinder(const Specimen& specimen)
        : outer_(specimen.diameter / 2), inner_(specimen.bore_diameter / 2), height_(specimen.height) {}

    double volume() const override { return end_area() * height_; }
    double area() const override { return 2 * end_area() + 2 * pi * (outer_ + inner_) * height_; }
    Bounds bounds() const override { return {{-outer_, -outer_, 0}, {outer_, outer_, height_}}; }
    double bore_diameter() const override { return 2 * inner_; }

    std::vector<ShapeLength> dimensions() const override {
        return {{"specimen.diameter", 2 * outer_},
                {"specimen.height", height_},
                {"specimen.diameter", outer_ - inner_, "a wall around specimen.bore_diameter"}};
    }

    void check(const Grains& grains) const override { check_bore(2 * inner_, grains); }

    double depth(Vec3 point) const override {
        const double radius = norm({point.x, point.y, 0});
        return std::min({outer_ - radius, radius - inner_, point.z, height_ - point.z});
    }

    Surface surface(const Grains& grains, Random& random) const override {
        SurfaceBuilder builder(*this, grains, random);
        const Chain bottom = builder.circle(outer_, 0);
        const Chain top = builder.circle(outer_, height_);
        const Chain bore_bottom = builder.circle(inner_, 0);
        const Chain bore_top = builder.circle(inner_, height_);
        builder.flat_face(bottom, 2, bore_bottom);
        builder.flat_face(top, 2, bore_top);
        builder.round_wall(outer_, bottom, top);
        builder.round_wall(inner_, bore_bottom, bore_top);
        return builder.finish();
    }

private:
    [[nodiscard]] double end_area() const { return pi * (outer_ - inner_) * (outer_ + inner_); }

    double outer_, inner_, height_;
};

}  // namespace

std::unique_ptr<Shape> make_hollow_cylinder(const Specimen& specimen) {
    return std::make_unique<HollowCylinder>(specimen);
}

}  // namespace mldpm
