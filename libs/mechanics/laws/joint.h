// A smooth joint, as "Joints" in docs/model.md states it. Its facets face along the joint's normal. They
// close by Bandis' curve, slip by Coulomb's or Barton's friction, and dilate as they slip.
// kernel/facets-inl.h has the units.

class SmoothJoint : public LawDefaults {
public:
    static constexpr const char* name = "joint";
    static constexpr bool is_planar = true;
    static bool suits(const Solid& solid) { return solid.joint.has_value(); }

    enum : std::size_t {
        slip_m,       ///< the shear strain less the shear stress, along m
        slip_l,       ///< the same along l
        furthest,     ///< the longest slip so far, in metres
        dilation,     ///< as a normal strain
        largest_gap,  ///< of the normal strain less the dilation
    };
    static constexpr std::size_t state_size = 5;

    explicit SmoothJoint(const Solid& solid) : SmoothJoint(solid, solid.joint.value()) {}

    void respond(auto& facets) const {
        const Real metres = facets.length() * strain_unit_;
        const Real softening = 2 * facets.length() / (characteristic_length_ - facets.length());
        for (std::size_t k = 0; k < facets.size(); ++k) {
            const Real3 strain = facets.strain(k);
            facets.exert(k, strain, stress_at(strain, facets.state(k), metres, softening), 1);
        }
    }

    /// The water fills the whole joint.
    [[nodiscard]] static Real damage(const Real3& /*strain*/, const State& /*state*/) { return 1; }

    /// `length` is the edge's, in metres.
    [[nodiscard]] Reading read(const Real3& strain, const State& state, Real length) const {
        const Real metres = length * strain_unit_, gap = strain.x - state[dilation];
        const Real stress =
            normal_stress(gap, bond(state, 2 * length / (characteristic_length_ - length)), state, metres);
        const Real pressure = max(-stress, 0), relative = pressure / closure_stress_;
        const Real in_closure =
            max_closure_ / metres * closure_stress_ * (log(1 + relative) - relative / (1 + relative));
        const Real in_springs = choose(gap > 0, stress * gap, square(stress)) +
                                sum_of_squares(strain.y - state[slip_m], strain.z - state[slip_l]);
        return {0.5 * in_springs + in_closure, sqrt(sum_of_squares(state[slip_m], state[slip_l])),
                (aperture_ / metres + aperture_per_dilation_ * state[dilation]) / (1 + relative) +
                    choose(gap > 0, gap - stress, 0)};
    }

private:
    static constexpr double degree = std::numbers::pi / 180;
    /// Barton's limit on the angle of friction.
    static constexpr double steepest = 70 * degree;

    SmoothJoint(const Solid& solid, const Joint& joint)
        : strain_unit_(solid.tensile_strength / solid.normal_modulus),
          per_root_alpha_(1 / std::sqrt(solid.shear_coupling)),
          characteristic_length_(solid.characteristic_length),
          cohesion_(joint.cohesion / solid.tensile_strength),
          tensile_strength_(joint.tensile_strength / solid.tensile_strength),
          residual_angle_(degree * joint.residual_friction_angle.value_or(0)),
          lost_angle_(degree * joint.friction_angle.value_or(0) - residual_angle_),
          dilation_angle_(degree * joint.dilation_angle.value_or(0)),
          roughness_(degree * joint.roughness.value_or(0) / std::numbers::ln10),
          wall_strength_(joint.wall_strength.value_or(0) / solid.tensile_strength),
          weakening_slip_(joint.weakening_slip),
          dilation_slip_(joint.dilation_slip.value_or(1 / tiny)),
          max_closure_(joint.max_closure),
          closure_stress_(joint.closure_stress / solid.tensile_strength),
          aperture_(joint.hydraulic_aperture),
          aperture_per_dilation_(joint.hydraulic_dilation_ratio) {}

    /// A Pade approximant, which is within 0.001 % up to 70 degrees.
    static Real tangent(Real angle) {
        const Real x = square(angle);
        return angle * (945 - x * (105 - x)) / (945 - x * (420 - 15 * x));
    }

    /// The share of the cohesion and the tensile strength that is left. Opening breaks them as it does the
    /// rock.
    [[nodiscard]] Real bond(const State& state, Real softening) const {
        return max(1 - state[furthest] / weakening_slip_, 0) *
               exp(-softening * max(state[largest_gap] - tensile_strength_, 0));
    }

    [[nodiscard]] Real normal_stress(Real gap, Real bonded, const State& state, Real metres) const {
        // The pressure p solves -gap = p + v_max p / (p + sigma_half).
        const Real closure = max(-gap, 0), linear = closure_stress_ + max_closure_ / metres - closure;
        const Real sum = abs(linear) + sqrt(square(linear) + 4 * closure_stress_ * closure);
        const Real pressure = choose(linear > 0, 2 * closure_stress_ * closure / max(sum, tiny), 0.5 * sum);
        const Real secant = min(bonded * tensile_strength_ / max(state[largest_gap], tiny), 1);
        return choose(gap > 0, secant * gap, -pressure);
    }

    /// `metres` is the normal jump that makes a strain of 1.
    [[nodiscard]] Real3 stress_at(const Real3& strain, State state, Real metres, Real softening) const {
        const Real gap = strain.x - state[dilation], before = state[furthest];
        state.set(largest_gap, max(state[largest_gap], gap));
        const Real bonded = bond(state, softening), normal = normal_stress(gap, bonded, state, metres);

        Real lost = lost_angle_, dilating = dilation_angle_;
        if (wall_strength_ > 0) {
            lost = min(max(roughness_ * log(wall_strength_ / max(-normal, tiny)), 0),
                       steepest - residual_angle_);
            dilating = 0.5 * lost;
        }
        const Real friction = tangent(residual_angle_ + lost * max(1 - before / weakening_slip_, 0));
        const Real strength = per_root_alpha_ * max(bonded * cohesion_ - friction * normal, 0);
        const Real trial_m = strain.y - state[slip_m], trial_l = strain.z - state[slip_l];
        const Real kept = min(strength / max(sqrt(sum_of_squares(trial_m, trial_l)), tiny), 1);
        state.set(slip_m, state[slip_m] + (1 - kept) * trial_m);
        state.set(slip_l, state[slip_l] + (1 - kept) * trial_l);

        const Real now =
            max(before, per_root_alpha_ * metres * sqrt(sum_of_squares(state[slip_m], state[slip_l])));
        state.set(furthest, now);
        const Real climbed = min(now, dilation_slip_) - min(before, dilation_slip_);
        state.set(dilation, state[dilation] + tangent(dilating) * climbed / metres);
        return {normal, kept * trial_m, kept * trial_l};
    }

    double strain_unit_, per_root_alpha_, characteristic_length_;
    double cohesion_, tensile_strength_;
    double residual_angle_, lost_angle_, dilation_angle_;
    double roughness_, wall_strength_;  ///< the first is the angle for each factor of e in the stress
    double weakening_slip_, dilation_slip_, max_closure_, closure_stress_;
    double aperture_, aperture_per_dilation_;
};
