// The law of fading_friction.h with pores that collapse. It is the compressive boundary of Cusatis, Pelessone
// and Mencarelli (2011); see "Compaction" in docs/model.md.
#include "mechanics/laws/fading_friction.h"

class Compaction : public FadingFriction {
public:
    static bool suits(const Solid& solid) { return solid.compressive_yield_strength.has_value(); }
    static constexpr bool feels_volume = true;
    /// The index of the plastic normal strain, which is never positive.
    static constexpr std::size_t collapse = Ldpm::state_size, state_size = collapse + 1;

    explicit Compaction(const Solid& solid)
        : FadingFriction(solid),
          yield_(solid.compressive_yield_strength.value_or(0) / solid.tensile_strength),
          transition_(solid.transitional_strain_ratio * yield_),
          initial_hardening_(solid.initial_hardening_ratio),
          final_hardening_(solid.final_hardening_ratio),
          deviatoric_threshold_(solid.deviatoric_strain_threshold),
          deviatoric_damage_(solid.deviatoric_damage),
          volumetric_offset_(solid.volumetric_strain_offset * yield_),
          coupling_(solid.volumetric_deviatoric_coupling),
          densification_(solid.densification_ratio),
          inverse_densification_(1 / solid.densification_ratio) {}

    void respond(auto& facets) const { respond_with(*this, facets); }

    /// The collapse keeps the normal stress between -sigma_bc and 0. So it shrinks again when a facet is
    /// unloaded beyond zero stress.
    [[nodiscard]] Closed if_closed(auto& facets, std::size_t k, Real normal_strain) const {
        const Real strain = min(normal_strain, 0);
        Real collapsed = max(facets.state(k)[collapse], strain);
        Real pressure = collapsed - strain;
        // The boundary is never below the yield strength.
        if (any(pressure > yield_)) {
            const Real beyond_yield = boundary(normal_strain, facets.volumetric_strain(k)) - yield_;
            collapsed = min(collapsed, strain + (yield_ + beyond_yield * inverse_densification_));
            pressure = collapsed - strain + (densification_ - 1) * densified_part(strain - collapsed);
        }
        facets.state(k).set(collapse, collapsed);
        return {-pressure, shear_strength(pressure)};
    }

    [[nodiscard]] Reading read(const Real3& strain, const State& state) const {
        const Real3 uncollapsed{strain.x - state[collapse], strain.y, strain.z};
        const Reading reading = Ldpm::read(uncollapsed, state);
        return {reading.energy + 0.5 * (densification_ - 1) * square(densified_part(uncollapsed.x)),
                reading.slip};
    }

private:
    /// How far a compressive elastic strain exceeds the yield strain, or 0. The modulus E_d acts on this
    /// part.
    [[nodiscard]] Real densified_part(Real elastic) const { return max(-elastic - yield_, 0); }

    /// sigma_bc, for a facet's normal strain and the volumetric strain of its tetrahedron.
    [[nodiscard]] Real boundary(Real normal, Real volumetric) const {
        const Real deviatoric = normal - volumetric;
        const Real squeeze = -(volumetric + coupling_ * deviatoric);
        // The hardening modulus H_c falls as the ratio r_DV = |deviatoric| / confinement grows, because pores
        // collapse more easily under shear. It is multiplied through by `confinement` to save a division.
        const Real confinement = max(volumetric_offset_ - min(volumetric, 0), tiny);
        const Real over_threshold = max(abs(deviatoric) - deviatoric_threshold_ * confinement, 0);
        const Real initial_share = confinement / (confinement + deviatoric_damage_ * over_threshold);
        const Real hardening = final_hardening_ + (initial_hardening_ - final_hardening_) * initial_share;

        const Real linear = yield_ + hardening * max(min(squeeze, transition_) - yield_, 0);
        // The exponent is capped to keep the product finite. No stress comes near e^27 times the yield
        // strength.
        return linear * exp(min(hardening * max(squeeze - transition_, 0) / linear, 27));
    }

    Real yield_, transition_;                        ///< sigma_c0, which is also epsilon_c0, and epsilon_c1
    Real initial_hardening_, final_hardening_;       ///< H_c0 and H_c1, over E_N
    Real deviatoric_threshold_, deviatoric_damage_;  ///< kappa_c1 and kappa_c2
    Real volumetric_offset_, coupling_;              ///< kappa_c3 epsilon_c0, and beta
    Real densification_, inverse_densification_;     ///< E_d / E_N, and its inverse
};
