// What `mldpm-scale` makes of a study: the fracture's law, the scaling law of Li et al. (2018), and the
// strength envelopes.
#pragma once

#include <numbers>
#include <optional>
#include <string>
#include <vector>

#include "analysis/envelope.h"
#include "analysis/fracture_law.h"
#include "analysis/size_law.h"
#include "analysis/study.h"

namespace mldpm {

/// The runs that failed under one effective confinement, as a point of the envelopes.
struct MeanPeak {
    double effective_confinement = 0;  ///< the least principal one
    std::int64_t runs = 0;
    double peak_stress = 0;
};

struct ScaleResult {
    double predict_radius = 0;
    double matrix_permeability = 0;
    std::optional<FractureLaw> law;
    double slip = 0;  ///< past the peak, at which the law gives the answer
    /// Each is sorted by confinement, with any fits at the ends of stages last. A triaxial test has none.
    std::vector<SizeFit> fits;                ///< at the sampled displacements, as in the paper
    std::vector<SizeFit> fits_past_peak;      ///< at the chosen slips past the peak
    std::vector<SizeFit> core_curve;          ///< the same at many slips, for drawing
    std::optional<MohrCoulomb> mohr_coulomb;  ///< none with only one confinement
    std::optional<HoekBrown> hoek_brown;
    std::vector<MeanPeak> peaks;  ///< those behind the envelopes, by confinement
    /// If so the envelopes are the rock's. Direct shear's line is that of its apparatus.
    bool is_triaxial = false;
    std::vector<std::string> warnings;

    /// That of the predicted core, with one crack of this hydraulic aperture along a diameter.
    [[nodiscard]] double core_permeability(double aperture) const {
        return matrix_permeability + 2 * transmissivity_of(aperture) / (std::numbers::pi * predict_radius);
    }
};

/// The result does not depend on the order of the runs. Throws InputError if they are no study (see
/// check_study), or allow no fit. Without `slips` past the peak, it takes thirds of the smallest grain.
/// Without an `answer_slip`, it takes the largest that the law was fitted on.
[[nodiscard]] ScaleResult fit_study(std::vector<StudyRun> runs, double predict_radius,
                                    std::vector<double> slips = {}, std::optional<double> answer_slip = {});

}  // namespace mldpm
