// The facet law of Li et al. (2018), as "The facet law" in docs/model.md states it. An open facet softens
// exponentially beyond its strength. A closed one is elastic along its normal, and slips by Coulomb's law.
// kernel/facets-inl.h has the units.

class Ldpm : public LawDefaults {
public:
    static constexpr const char* name = "ldpm";

    /// A facet stores its inelastic strains in place of its stresses. Until it yields they stay exactly 0, so
    /// rounding opens no cracks.
    enum : std::size_t {
        slip_m,             ///< the shear strain less the shear stress, along m
        slip_l,             ///< the same along l
        inelastic,          ///< the effective strain less the effective stress
        max_normal,         ///< the largest normal strain so far
        max_shear_squared,  ///< the square of the largest shear strain so far
    };
    static constexpr std::size_t state_size = 5;

    explicit Ldpm(const Solid& solid)
        : cohesion_(solid.shear_strength / solid.tensile_strength / std::sqrt(solid.shear_coupling)),
          friction_(solid.friction / std::sqrt(solid.shear_coupling)),
          shear_term_(4 / square(cohesion_)),
          softening_exponent_(solid.softening_exponent),
          characteristic_length_(solid.characteristic_length) {}

    void respond(auto& facets) const { respond_with(*this, facets); }

    /// What a facet bears if it is closed.
    struct Closed {
        Real normal_stress, shear_strength;
    };
    /// The normal stress is elastic, and the shear strength is sigma_s - mu_0 t_N.
    [[nodiscard]] Closed if_closed(auto& /*facets*/, std::size_t /*k*/, Real normal_strain) const {
        return {normal_strain, cohesion_ - friction_ * normal_strain};
    }

    [[nodiscard]] static Real damage(const Real3& strain, const State& state) {
        const Mask is_cracked = min(strain.x, state[inelastic]) > 0;
        if (!any(is_cracked)) {
            return 0;
        }
        return choose(is_cracked, min(state[inelastic] / max(sqrt(dot(strain, strain)), tiny), 1), 0);
    }

    [[nodiscard]] static Reading read(const Real3& strain, const State& state) {
        const Real opening = max(strain.x, 0) * state[inelastic] / max(sqrt(dot(strain, strain)), tiny);
        const Real3 elastic = strain - Real3{opening, state[slip_m], state[slip_l]};
        return {0.5 * dot(elastic, elastic), sqrt(square(state[slip_m]) + square(state[slip_l]))};
    }

protected:
    /// The law, with `closure.if_closed` for the closed facets. It is one long chain of dependent operations,
    /// so each of its five steps runs over all the facets before the next, which lets the processor overlap
    /// them.
    void respond_with(const auto& closure, auto& facets) const {
        // H_t / E_N, with which a facet in pure tension dissipates the fracture energy, whatever its length.
        const Real softening = 2 * facets.length() / (characteristic_length_ - facets.length());
        const std::size_t count = facets.size();
        std::array<Trial, most_facets> trials;
        for (std::size_t k = 0; k < count; ++k) {
            begin_trial(facets.strain(k), facets.state(k), trials[k]);
        }
        unsigned yielding = 0;  // one bit for each facet
        for (std::size_t k = 0; k < count; ++k) {
            yielding |= (may_yield(softening, facets.state(k), trials[k]) ? 1U : 0U) << k;
        }
        for (unsigned left = yielding; left != 0; left &= left - 1) {
            mix_modes(trials[std::countr_zero(left)]);
        }
        for (unsigned left = yielding; left != 0; left &= left - 1) {
            soften(softening, facets.state(std::countr_zero(left)), trials[std::countr_zero(left)]);
        }
        for (std::size_t k = 0; k < count; ++k) {
            const Closed closed = closure.if_closed(facets, k, trials[k].strain.x);
            const auto [stress, cracked_share] = finish_trial(trials[k], closed, facets.state(k));
            facets.exert(k, trials[k].strain, stress, cracked_share);
        }
    }

    Real cohesion_, friction_;  ///< sigma_s and mu_0

private:
    /// What the steps hand on to each other about one facet.
    struct Trial {
        Real3 strain;
        Real shear;              ///< the length of the shear strain; until `may_yield`, its square
        Real magnitude;          ///< if open, the effective strain; if closed, the elastic trial shear stress
        Real inverse_magnitude;  ///< 1 / magnitude
        Real overload;           ///< the effective strain over the strength sigma_0 in its direction
        Real log_mode;           ///< log2 of (2 omega / pi)^n_t
        Real boundary;           ///< sigma_bt, or a value out of reach if the stress cannot meet that
    };
    struct Response {
        Real3 stress;
        Real damage;
    };

    /// Updates the largest strains so far, and finds the strength in the strain's direction omega:
    /// sigma_0 = 2 sigma_t / (sin omega + sqrt(sin^2 omega + 4 alpha cos^2 omega / r_st^2)).
    /// That is the paper's root of the parabola, rationalised because their form is 0/0 in pure tension.
    void begin_trial(const Real3& strain, State state, Trial& trial) const {
        const Real normal_squared = square(strain.x), shear_squared = sum_of_squares(strain.y, strain.z);
        state.set(max_normal, max(state[max_normal], strain.x));
        state.set(max_shear_squared, max(state[max_shear_squared], shear_squared));
        trial.strain = strain;
        trial.shear = shear_squared;
        // `magnitude` means one thing for an open facet and another for a closed one, so that a single square
        // root and a single division serve both.
        const Real trial_shear_squared = sum_of_squares(strain.y - state[slip_m], strain.z - state[slip_l]);
        trial.magnitude = sqrt(choose(strain.x > 0, normal_squared + shear_squared, trial_shear_squared));
        trial.overload = 0.5 * (strain.x + sqrt(normal_squared + shear_term_ * shear_squared));
    }

    /// The square of epsilon_max.
    static Real max_strain_squared(const State& state) {
        return square(state[max_normal]) + state[max_shear_squared];
    }

    /// Whether an open facet may be at its boundary. If none is, `mix_modes` and `soften` can be left out.
    static bool may_yield(Real softening, const State& state, Trial& trial) {
        trial.shear = sqrt(trial.shear);
        trial.inverse_magnitude = 1 / max(trial.magnitude, tiny);
        trial.boundary = 1 / tiny;
        // In any direction, sigma_bt is at least sigma_0 - H_t <epsilon_max - sigma_0>. The comparison with
        // that is multiplied by the overload and squared, so that it waits for no division and no root. The
        // factor 1.001 covers the error of the approximations in `soften`, so that skipping it changes no
        // bit.
        const Real stress = (1.001 * trial.magnitude - state[inelastic]) * trial.overload;
        const Real margin = softening * trial.magnitude + trial.magnitude - stress;
        const Real loss_squared = square(softening * trial.overload) * max_strain_squared(state);
        return any(min(trial.strain.x, stress) > 0 &&
                   (stress > trial.magnitude || loss_squared > square(margin)));
    }

    /// Finds the factor (2 omega / pi)^n_t by which the softening modulus falls from pure tension to omega.
    void mix_modes(Trial& trial) const {
        const Real half_tangent = max(trial.strain.x, tiny) / max(trial.magnitude + trial.shear, tiny);
        trial.log_mode = softening_exponent_ * log2_of_angle(min(half_tangent, 1));
    }

    /// Finds the boundary, sigma_bt = sigma_0 exp(-H_t (2 omega / pi)^n_t <epsilon_max - sigma_0> / sigma_0).
    static void soften(Real softening, const State& state, Trial& trial) {
        const Real inverse_strength = max(trial.overload, tiny) * trial.inverse_magnitude;
        const Real excess = max(sqrt(max_strain_squared(state)) * inverse_strength - 1, 0);
        trial.boundary =
            exp2(-std::numbers::log2e * softening * excess * exp2(trial.log_mode)) * (1 / inverse_strength);
    }

    /// Finds the stress, and leaves the inelastic strains in the state.
    static Response finish_trial(const Trial& trial, const Closed& closed, State state) {
        const Mask open = trial.strain.x > 0;

        // If open, the effective stress changes elastically between 0 and the boundary, and the stress is
        // parallel to the strain.
        const Real effective_stress = min(max(trial.magnitude - state[inelastic], 0), trial.boundary);
        const Real now_inelastic =
            min(max(state[inelastic], trial.magnitude - trial.boundary), trial.magnitude);
        const Real secant = effective_stress * trial.inverse_magnitude;
        const Real inelastic_share = now_inelastic * trial.inverse_magnitude;

        // If closed, the trial shear stress returns radially to the friction cone.
        const Real return_factor = min(closed.shear_strength * trial.inverse_magnitude, 1);

        // Either way, a shear vector is split into an elastic share, which gives the stress, and slip.
        const Real base_m = choose(open, 0, state[slip_m]), base_l = choose(open, 0, state[slip_l]);
        const Real shear_m = trial.strain.y - base_m, shear_l = trial.strain.z - base_l;
        const Real to_stress = choose(open, secant, return_factor);
        const Real to_slip = choose(open, inelastic_share, 1 - return_factor);
        state.set(slip_m, base_m + to_slip * shear_m);
        state.set(slip_l, base_l + to_slip * shear_l);
        state.set(inelastic,
                  choose(open, now_inelastic, trial.shear - min(trial.magnitude, closed.shear_strength)));
        return {{choose(open, secant * trial.strain.x, closed.normal_stress), to_stress * shear_m,
                 to_stress * shear_l},
                choose(open, max(inelastic_share, 0), 0)};
    }

    Real shear_term_;  ///< 4 alpha / r_st^2
    Real softening_exponent_, characteristic_length_;
};
