#include "reference/law.h"

#include <algorithm>
#include <numbers>

namespace mldpm {
namespace {

/// Norm of the m and l components of a facet's strain or stress.
double shear_part(Vec3 vector) {
    return std::hypot(vector.y, vector.z);
}

Vec3 open_stress(const Solid& solid, double length, const FacetState& old, const FacetState& now) {
    const double modulus = solid.normal_modulus;
    const double alpha = solid.shear_coupling;
    const double root_alpha = std::sqrt(alpha);
    const double effective = std::hypot(now.strain.x, root_alpha * shear_part(now.strain));
    const double omega = std::atan2(now.strain.x, root_alpha * shear_part(now.strain));

    const double strength = strength_limit(solid, omega);
    const double softening =
        softening_modulus(solid, length) * std::pow(2 * omega / std::numbers::pi, solid.softening_exponent);
    const double max_effective = std::hypot(now.max_normal_strain, root_alpha * now.max_shear_strain);
    const double excess = std::max(max_effective - strength / modulus, 0.0);
    const double boundary = strength * std::exp(-softening * excess / strength);

    // If the facet was closed, only the shear components count in its previous effective strain and stress.
    const double old_effective = std::hypot(std::max(old.strain.x, 0.0), root_alpha * shear_part(old.strain));
    const double old_stress = std::hypot(std::max(old.stress.x, 0.0), shear_part(old.stress) / root_alpha);
    const double stress = std::clamp(old_stress + modulus * (effective - old_effective), 0.0, boundary);
    return stress / effective * Vec3{now.strain.x, alpha * now.strain.y, alpha * now.strain.z};
}

/// The compressive stress on a closed facet, in Pa, after an elastic increment `compression` of compressive
/// strain from the stress `pressure`. The modulus is E_N up to the strength `yield`, and E_d above it.
double elastic_trial_pressure(const Solid& solid, double yield, double pressure, double compression) {
    const auto modulus = [&](double over_yield) {
        return solid.normal_modulus * (over_yield > 0 ? solid.densification_ratio : 1);
    };
    const double strain_over_yield = (pressure - yield) / modulus(pressure - yield) + compression;
    return yield + modulus(strain_over_yield) * strain_over_yield;
}

double closed_normal_stress(const Solid& solid, const FacetState& old, double strain,
                            double volumetric_strain) {
    if (!solid.compressive_yield_strength) {
        return solid.normal_modulus * strain;
    }
    // If the facet was open, the increment starts from zero normal strain and zero normal stress.
    const double trial =
        elastic_trial_pressure(solid, *solid.compressive_yield_strength, -std::min(old.stress.x, 0.0),
                               std::min(old.strain.x, 0.0) - strain);
    return -std::clamp(trial, 0.0, compressive_limit(solid, strain, volumetric_strain));
}

Vec3 closed_stress(const Solid& solid, const FacetState& old, Vec3 strain, double volumetric_strain) {
    const double normal = closed_normal_stress(solid, old, strain.x, volumetric_strain);
    const Vec3 trial = old.stress + solid.shear_coupling * solid.normal_modulus * (strain - old.strain);
    const double limit = shear_limit(solid, normal);
    const double scale = shear_part(trial) > limit ? limit / shear_part(trial) : 1;
    return {normal, scale * trial.y, scale * trial.z};
}

}  // namespace

double strength_limit(const Solid& solid, double omega) {
    // The paper's root of the parabola, rationalised so that pure tension is not 0/0. The ratio of the
    // strengths divides: as the paper prints it, pure shear would not fail at the shear strength.
    const double ratio = solid.shear_strength / solid.tensile_strength;
    const double shear_term = 2 * std::sqrt(solid.shear_coupling) * std::cos(omega) / ratio;
    return 2 * solid.tensile_strength / (std::sin(omega) + std::hypot(std::sin(omega), shear_term));
}

double softening_modulus(const Solid& solid, double length) {
    return 2 * solid.normal_modulus / (solid.characteristic_length / length - 1);
}

double compressive_limit(const Solid& solid, double normal_strain, double volumetric_strain) {
    if (!solid.compressive_yield_strength) {
        return HUGE_VAL;
    }
    const double yield = *solid.compressive_yield_strength;
    const double yield_strain = yield / solid.normal_modulus;
    const double transition = solid.transitional_strain_ratio * yield_strain;
    const double deviatoric = normal_strain - volumetric_strain;
    const double compression = -(volumetric_strain + solid.volumetric_deviatoric_coupling * deviatoric);

    // The hardening modulus H_c falls from H_c0 to H_c1 as the ratio r_DV of deviatoric to volumetric strain
    // grows, because pores collapse more easily under shear.
    const double confinement =
        solid.volumetric_strain_offset * yield_strain - std::min(volumetric_strain, 0.0);
    const double ratio = std::abs(deviatoric) / std::max(confinement, 1e-30);
    const double initial_hardening_share =
        1 / (1 + solid.deviatoric_damage * std::max(ratio - solid.deviatoric_strain_threshold, 0.0));
    const double hardening =
        solid.normal_modulus *
        std::lerp(solid.final_hardening_ratio, solid.initial_hardening_ratio, initial_hardening_share);

    if (compression <= transition) {
        return yield + hardening * std::max(compression - yield_strain, 0.0);
    }
    const double at_transition = yield + hardening * (transition - yield_strain);
    return at_transition * std::exp(hardening * (compression - transition) / at_transition);
}

double shear_limit(const Solid& solid, double normal_stress) {
    if (!solid.transitional_stress) {
        return solid.shear_strength - solid.friction * normal_stress;
    }
    const double transition = *solid.transitional_stress;
    return solid.shear_strength - solid.asymptotic_friction * normal_stress -
           (solid.friction - solid.asymptotic_friction) * transition * std::expm1(normal_stress / transition);
}

FacetState strained(const Solid& solid, double length, const FacetState& old, Vec3 strain,
                    double volumetric_strain) {
    FacetState now;
    now.strain = strain;
    now.max_normal_strain = std::max(old.max_normal_strain, strain.x);
    now.max_shear_strain = std::max(old.max_shear_strain, shear_part(strain));
    now.stress = strain.x > 0 ? open_stress(solid, length, old, now)
                              : closed_stress(solid, old, strain, volumetric_strain);
    return now;
}

double crack_opening(const Solid& solid, double length, const FacetState& state) {
    if (state.strain.x <= 0) {
        return 0;
    }
    return length * std::max(state.strain.x - state.stress.x / solid.normal_modulus, 0.0);
}

double crack_slip(const Solid& solid, double length, const FacetState& state) {
    return length * shear_part(state.strain - state.stress / (solid.shear_coupling * solid.normal_modulus));
}

}  // namespace mldpm
