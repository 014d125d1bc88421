// A reservoir simulator's cell that parallel fractures cross, all with one slip and under one total stress.
#pragma once

#include "analysis/fracture_law.h"

namespace mldpm {

struct ReservoirCell {
    Pores matrix;
    double slip = 0, spacing = 0;
    double normal_stress = 0;  ///< the total one on the fractures

    /// Along the fractures, at an effective stress.
    [[nodiscard]] double permeability(const FractureLaw& law, double stress) const {
        return matrix.permeability * std::exp(-matrix.stress_sensitivity * stress) +
               transmissivity_of(law.aperture(slip, stress).value) / spacing;
    }
    [[nodiscard]] double porosity(const FractureLaw& law, double stress) const {
        return matrix.porosity + law.aperture(slip, stress).value / spacing;
    }
    /// The effective stress at which a table's multipliers are 1. It is the least that was fitted.
    [[nodiscard]] double reference_stress(const FractureLaw& law) const {
        return std::min(law.stress_range()[0], normal_stress);
    }
};

}  // namespace mldpm
