// A reservoir simulator's cell that parallel fractures cross, all with one slip and under one total stress.
#pragma once

#include "analysis/fracture_law.h"
#include "case/elasticity.h"

namespace mldpm {

struct ReservoirCell {
    Solid solid;
    Pores pores;
    double slip = 0, spacing = 0;
    double normal_stress = 0;  ///< the total one on the fractures

    /// Along the fractures, at an effective stress.
    [[nodiscard]] double permeability(const FractureLaw& law, double stress) const {
        return pores.permeability * std::exp(-pores.stress_sensitivity * stress) +
               transmissivity_of(law.aperture(slip, stress).value) / spacing;
    }
    /// The matrix's pores swell too, as Biot's theory has it under a constant total stress.
    [[nodiscard]] double porosity(const FractureLaw& law, double stress) const {
        const double compliance =
            pores.pore_compliance + std::pow(pores.biot_coefficient, 2) / elasticity_of(solid).bulk_modulus();
        return pores.porosity * std::exp(compliance / pores.porosity * (reference_stress(law) - stress)) +
               law.aperture(slip, stress).value / spacing;
    }
    /// The effective stress at which a table's multipliers are 1. It is the least that was fitted.
    [[nodiscard]] double reference_stress(const FractureLaw& law) const {
        return std::min(law.stress_range()[0], normal_stress);
    }
};

}  // namespace mldpm
