// How far a cell has turned. Finite turns do not add as vectors, so they are composed as quaternions.
#pragma once

#include <cmath>

#include "core/vec3.h"

namespace mldpm {

/// A quaternion of any length, which only its direction gives a meaning.
struct Orientation {
    double real = 1;
    Vec3 imaginary;

    /// Turns on by a small rotation vector in fixed axes. The angle is short by a twelfth of its cube.
    void turn(Vec3 step) {
        const Vec3 half = step / 2;
        *this = {real - dot(half, imaginary), imaginary + real * half + cross(half, imaginary)};
    }

    [[nodiscard]] Vec3 turned(Vec3 v) const {
        return v + 2 / (real * real + dot(imaginary, imaginary)) *
                       cross(imaginary, real * v + cross(imaginary, v));
    }

    /// The axis of the whole rotation times its angle, which is at most pi.
    [[nodiscard]] Vec3 rotation_vector() const {
        const double sine = norm(imaginary);
        return sine == 0 ? Vec3{} : 2 * std::atan(sine / real) / sine * imaginary;
    }
};

}  // namespace mldpm
