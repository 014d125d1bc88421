// Pore collapse and the friction that fades with pressure, as in law.cpp, a vector of facets at a time.
#if defined(MLDPM_COMPACTION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MLDPM_COMPACTION_INL_H
#undef MLDPM_COMPACTION_INL_H
#else
#define MLDPM_COMPACTION_INL_H
#endif

#include <numbers>

#include "mechanics/law-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mldpm::HWY_NAMESPACE {

/// The compressive boundary sigma_bc, for a facet's normal strain and the volumetric strain of its
/// tetrahedron. All three are in the scaled units of kernel.h.
HWY_INLINE Real compressive_limit(const CompactionConstants& law, Real normal, Real volumetric) {
    const Real deviatoric = normal - volumetric;
    const Real compression = hn::Neg(MulAdd(all(law.coupling), deviatoric, volumetric));
    // The hardening modulus H_c depends on the ratio r_DV = |deviatoric| / confinement. The formula is
    // multiplied through by `confinement`, so that it needs only one division.
    const Real confinement = Max(all(law.volumetric_offset) - Min(volumetric, all(0)), all(tiny));
    const Real over_threshold =
        Max(NegMulAdd(all(law.deviatoric_threshold), confinement, hn::Abs(deviatoric)), all(0));
    const Real hardening =
        MulAdd(all(law.initial_hardening - law.final_hardening),
               confinement / MulAdd(all(law.deviatoric_damage), over_threshold, confinement),
               all(law.final_hardening));

    const Real collapsing = Max(Min(compression, all(law.transition)) - all(law.yield), all(0));
    const Real linear = MulAdd(hardening, collapsing, all(law.yield));
    const Real growth = hardening * Max(compression - all(law.transition), all(0)) / linear;
    // The exponent is capped to keep the product finite. No stress comes near 2^40 times the yield strength.
    return linear * exp2(Min(all(std::numbers::log2e_v<float>) * growth, all(40)));
}

/// 1 - e^-x for x >= 0. Near 0 the difference would lose its digits.
HWY_INLINE Real saturation(Real x) {
    return IfThenElse(x < all(0.1F), x * polynomial(x, 1.0F, -1.0F / 2, 1.0F / 6, -1.0F / 24),
                      all(1) - exp2(all(-std::numbers::log2e_v<float>) * x));
}

/// The amount by which a compressive elastic strain exceeds the yield strain, or 0. The densified modulus E_d
/// acts on this part.
HWY_INLINE Real densified_part(const CompactionConstants& law, Real elastic) {
    return Max(hn::Neg(elastic) - all(law.yield), all(0));
}

/// The law of a closed facet with pore collapse and pressure-dependent friction. It has the interface of
/// ElasticClosure (law-inl.h), and replaces it for a material that compacts.
class CompactingClosure {
public:
    HWY_INLINE CompactingClosure(KernelData& data, std::size_t block, std::size_t lane)
        : law_(data.compaction[data.layout.material[block]]),
          strain_scale_(data.laws[data.layout.material[block]].strain_scale),
          facet_ids_(&data.layout.facet_ids[data.layout.first_row[block]]),
          collapse_(&data.collapse[data.layout.first_row[block]]),
          volumetric_strain_(data.volumetric_strain.data()),
          lane_(lane) {}

    HWY_INLINE Closed next_row(const LawConstants& law, Real normal) {
        // Two consecutive rows belong to the same tetrahedra.
        if (row_ % 2 == 0) {
            volumetric_ = all(strain_scale_) * of_tets(volumetric_strain_, facet_ids_[row_].data() + lane_);
        }
        const Real limit = compressive_limit(law_, normal, volumetric_);
        const Real elastic_strain_limit =
            MulAdd(limit - all(law_.yield), all(1 / law_.densification), all(law_.yield));

        // The collapse (inelastic normal) strain is clamped so that the stress stays between -sigma_bc and 0.
        // It therefore shrinks when a facet is unloaded beyond zero stress.
        const Real strain = Min(normal, all(0));
        const Real collapse = Min(Max(load(collapse_[row_], lane_), strain), strain + elastic_strain_limit);
        store(collapse, collapse_[row_++], lane_);
        const Real elastic = strain - collapse;
        const Real pressure = MulSub(all(law_.densification - 1), densified_part(law_, elastic), elastic);

        const Real cone = MulAdd(all(law_.asymptotic_friction), pressure, all(law.cohesion));
        return {hn::Neg(pressure), MulAdd(all(law_.fading_friction),
                                          saturation(all(law_.per_transitional_stress) * pressure), cone)};
    }

private:
    Real volumetric_ = all(0);
    CompactionConstants law_;
    float strain_scale_;
    const Lanes<Index>* facet_ids_;
    Lanes<float>* collapse_;
    const float* volumetric_strain_;
    std::size_t lane_;
    std::size_t row_ = 0;
};

}  // namespace mldpm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
