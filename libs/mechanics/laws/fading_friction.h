// The law of ldpm.h with a friction that fades under pressure, from mu_0 to mu_infinity. It is the shear
// boundary of Cusatis, Pelessone and Mencarelli (2011); see "Compaction" in docs/model.md.
#include "mechanics/laws/ldpm.h"

class FadingFriction : public Ldpm {
public:
    static bool suits(const Solid& solid) {
        return solid.transitional_stress && !solid.compressive_yield_strength;
    }

    explicit FadingFriction(const Solid& solid)
        : Ldpm(solid),
          fades_(solid.transitional_stress.has_value()),
          final_friction_(fades_ ? Real(solid.asymptotic_friction / std::sqrt(solid.shear_coupling))
                                 : friction_),
          inverse_transition_(solid.tensile_strength / solid.transitional_stress.value_or(1)),
          fading_strength_((friction_ - final_friction_) / inverse_transition_) {}

    void respond(auto& facets) const { respond_with(*this, facets); }

    [[nodiscard]] Closed if_closed(auto& /*facets*/, std::size_t /*k*/, Real normal_strain) const {
        return {normal_strain, shear_strength(max(-normal_strain, 0))};
    }

protected:
    /// sigma_bs = sigma_s + mu_infinity p + (mu_0 - mu_infinity) sigma_N0 (1 - exp(-p / sigma_N0)).
    [[nodiscard]] Real shear_strength(Real pressure) const {
        const Real linear = cohesion_ + final_friction_ * pressure;
        if (!fades_) {
            return linear;
        }
        // Near 0, the difference 1 - exp(-x) would lose its digits, so its series takes over.
        const Real x = inverse_transition_ * pressure;
        const Real series = x * (1 - x * (1.0 / 2 - x * (1.0 / 6 - x * (1.0 / 24))));
        return linear + fading_strength_ * choose(x < 0.1, series, 1 - exp2(-std::numbers::log2e * x));
    }

private:
    bool fades_;
    Real final_friction_;      ///< mu_infinity
    Real inverse_transition_;  ///< 1 / sigma_N0
    Real fading_strength_;     ///< (mu_0 - mu_infinity) sigma_N0
};
