// Strength envelopes: how the peak rises with the confinement.
#pragma once

#include <cmath>
#include <optional>
#include <span>

#include "analysis/study.h"

namespace mldpm {

/// shear stress = cohesion + normal stress * tan(friction angle).
struct MohrCoulomb {
    double friction_angle_deg = 0;
    double cohesion = 0;
};

/// Of intact rock: s1 = s3 + sqrt(m compressive_strength s3 + compressive_strength^2).
struct HoekBrown {
    double compressive_strength = 0;
    double m = 0;

    [[nodiscard]] double differential_stress(double minor) const {
        return compressive_strength * std::sqrt(1 + m * minor / compressive_strength);
    }
};

/// The least and the greatest effective stress at a triaxial test's peak, positive in compression.
struct PrincipalStresses {
    double minor = 0, major = 0;
};

[[nodiscard]] PrincipalStresses stresses_at_peak(const StudyRun& run);

/// The line of direct shear's peak stress against its confinement, which stands in for the normal stress.
/// There is none with only one confinement.
[[nodiscard]] std::optional<MohrCoulomb> fit_shear_line(std::span<const StudyRun> runs);

/// From the least-squares line of the major stress against the minor one. There is none with only one minor
/// stress, or if the difference between the two does not rise along the line.
[[nodiscard]] std::optional<MohrCoulomb> fit_mohr_coulomb(std::span<const PrincipalStresses> peaks);

/// From the line of the squared difference against the minor stress that has the least squares of relative
/// misfit. There is none with only one minor stress, or if that line gives no strength without confinement.
[[nodiscard]] std::optional<HoekBrown> fit_hoek_brown(std::span<const PrincipalStresses> peaks);

}  // namespace mldpm
