// The facet law in plain double precision, to be read beside Li et al. (2018).
// Compaction and fading friction are those of Cusatis, Pelessone and Mencarelli (2011).
// It shares no code with the solver's laws, and keeps stresses where they keep inelastic strains.
#pragma once

#include "case/case.h"
#include "core/vec3.h"

namespace mldpm {

/// Vectors hold the normal component in x, and the two shear components in y and z.
struct FacetState {
    Vec3 strain;
    Vec3 stress;
    double max_normal_strain = 0;
    double max_shear_strain = 0;
};

/// Strength of an open facet in effective stress, from pure shear (omega = 0) to pure tension (pi/2).
[[nodiscard]] double strength_limit(const Solid& solid, double omega);

/// H_t, which makes a facet on an edge of this length dissipate the fracture energy in pure tension.
[[nodiscard]] double softening_modulus(const Solid& solid, double length);

/// sigma_bc, the most pressure that a closed facet bears. It is infinite without a compressive yield
/// strength.
[[nodiscard]] double compressive_limit(const Solid& solid, double normal_strain, double volumetric_strain);

/// sigma_bs, the most shear stress that a closed facet bears.
[[nodiscard]] double shear_limit(const Solid& solid, double normal_stress);

/// The state after the strain has moved to `strain`, and that of the facet's tetrahedron to
/// `volumetric_strain`.
[[nodiscard]] FacetState strained(const Solid& solid, double length, const FacetState& old, Vec3 strain,
                                  double volumetric_strain = 0);

[[nodiscard]] double crack_opening(const Solid& solid, double length, const FacetState& state);
[[nodiscard]] double crack_slip(const Solid& solid, double length, const FacetState& state);

}  // namespace mldpm
