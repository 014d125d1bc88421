// A node on a rigid platen: a one-sided penalty spring, with Coulomb friction.
#pragma once

#include <cmath>
#include <cstdint>

#include "mechanics/boundary.h"

namespace mldpm {

struct PlatenContact {
    Vec3 force;  ///< on the node, in newtons
    std::int64_t slipping = 0;
};

/// The contact after the node has moved by `step` against the platen, and now lies `penetration` behind its
/// face. `normal` points from the platen into the specimen.
[[nodiscard]] inline PlatenContact touch(const Platen& platen, Vec3 normal, double stiffness,
                                         const PlatenContact& old, Vec3 step, double penetration) {
    const Vec3 stuck = old.force - stiffness * step;
    const Vec3 shear = stuck - dot(stuck, normal) * normal;
    const double push = stiffness * penetration;
    if (platen.bonded) {
        return {shear + push * normal};
    }
    if (push <= 0) {
        return {};
    }
    const double drag = norm(shear);
    if (drag <= (old.slipping != 0 ? platen.kinetic_friction : platen.static_friction) * push) {
        return {shear + push * normal};
    }
    return {platen.kinetic_friction * push / drag * shear + push * normal, 1};
}

}  // namespace mldpm
