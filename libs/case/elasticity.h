// A rock's elastic constants, and the lattice that stands for them. See "Elastic constants" in docs/model.md.
#pragma once

#include "case/case.h"

namespace mldpm {

/// The drained constants of a transversely isotropic rock. Its plane of isotropy is called the bedding.
struct Elasticity {
    double across = 0, along = 0;  ///< Young's moduli, under load across and along the bedding
    double ratio_across = 0;       ///< Poisson's ratio under load across it
    double ratio_along = 0;        ///< Poisson's ratio within it, under load along it
    double shear_across = 0;       ///< the shear modulus in the planes that hold its normal
    double dip = 0, strike = 0;    ///< in degrees

    [[nodiscard]] static Elasticity isotropic(double modulus, double ratio) {
        return {modulus, modulus, ratio, ratio, modulus / (2 * (1 + ratio))};
    }

    bool operator==(const Elasticity&) const = default;

    /// The volume strain under a unit stress across the bedding, and along it.
    [[nodiscard]] double swelling_across() const { return (1 - 2 * ratio_across) / across; }
    [[nodiscard]] double swelling_along() const { return (1 - ratio_along) / along - ratio_across / across; }
    /// Under a pressure all round.
    [[nodiscard]] double bulk_modulus() const { return 1 / (swelling_across() + 2 * swelling_along()); }
    /// Under load along z.
    [[nodiscard]] double youngs_modulus() const;
    /// Under load along z, as the mean over the directions across z.
    [[nodiscard]] double poissons_ratio() const;
    /// The largest `ratio_across` with which the other constants store energy under every strain.
    [[nodiscard]] double largest_ratio_across() const {
        return std::sqrt((1 - ratio_along) * across / (2 * along));
    }
    /// The principal stiffnesses of the two strains that keep the bedding's symmetry, the larger first. In an
    /// isotropic rock they are 3 K and 2 G.
    [[nodiscard]] std::array<double, 2> axial_stiffnesses() const;
    [[nodiscard]] double shear_along() const { return along / (2 * (1 + ratio_along)); }
};

/// Saint-Venant's estimate of `shear_across`, which is exact for an isotropic rock.
[[nodiscard]] double usual_shear_across(const Elasticity& rock);

/// The constants of a lattice whose facets all follow the mean strain. A real one has about this share of
/// their moduli, and less if it is only a few grains wide.
constexpr double typical_lattice_share = 0.945;
[[nodiscard]] Elasticity uniform_strain_elasticity(double normal_modulus, double shear_coupling);

/// What the case gives, or for the plain lattice its constants under uniform strain.
[[nodiscard]] Elasticity elasticity_of(const Solid& solid);

/// How much stiffer than at first a facet can become, by the collapse of pores.
[[nodiscard]] inline double densification(const Solid& solid) {
    return solid.compressive_yield_strength ? std::max(solid.densification_ratio, 1.0) : 1;
}

/// Gives `solid` the facets' constants for a rock whose own constants it has. The shear coupling does not
/// depend on the rock, so that the strength does not either. The normal modulus is the least with which the
/// added strain is stable, with or without local damping.
void choose_lattice(Solid& solid, bool is_damped);

/// Young's modulus along z, from which a test estimates its pace and its loads.
[[nodiscard]] inline double nominal_youngs_modulus(const Solid& solid) {
    return elasticity_of(solid).youngs_modulus();
}

/// The speed of a wave along a bar of that Young's modulus.
[[nodiscard]] inline double nominal_wave_speed(const Solid& solid) {
    return std::sqrt(nominal_youngs_modulus(solid) / solid.density);
}

}  // namespace mldpm
