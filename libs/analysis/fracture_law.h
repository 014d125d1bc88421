// The hydraulic aperture of a sheared crack against its slip and its effective normal stress, in the form of
// Willis-Richards et al. (1996). See docs/law.md.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "analysis/study.h"

namespace mldpm {

/// A crack's state at a sample or at the end of a stage, past the peak.
struct LawPoint {
    std::int64_t run = 0;       ///< its place among the inputs, from 1
    std::int64_t specimen = 0;  ///< from 1; runs on one mesh share it
    double slip = 0, effective_stress = 0, hydraulic_aperture = 0;
    /// 0 if the crack has already borne a higher stress, and so is narrower than on first loading. Else 1.
    std::int64_t first_loading = 1;
};

/// (initial_aperture + aperture_per_slip s) / (1 + sigma' / closure_stress)
struct ApertureForm {
    double initial_aperture = 0, aperture_per_slip = 0;
    double per_stress = 0;  ///< 1 / closure_stress

    [[nodiscard]] double at(double slip, double stress) const {
        return (initial_aperture + aperture_per_slip * slip) / (1 + per_stress * stress);
    }
};

/// A value with its 95 % confidence interval, if there are enough specimens for one.
struct Uncertain {
    double value = 0;
    std::optional<double> low{}, high{};
};

/// The transmissivity of a smooth slit, by the cubic law.
[[nodiscard]] inline double transmissivity_of(double hydraulic_aperture) {
    return hydraulic_aperture * hydraulic_aperture * hydraulic_aperture / 12;
}

class FractureLaw {
public:
    /// Fits the logarithms of the points of first loading. There is no law unless those have two stresses.
    [[nodiscard]] static std::optional<FractureLaw> fit(std::vector<LawPoint> points);

    [[nodiscard]] const ApertureForm& form() const { return form_; }
    [[nodiscard]] Uncertain initial_aperture() const { return estimate_of(&ApertureForm::initial_aperture); }
    [[nodiscard]] Uncertain aperture_per_slip() const {
        return estimate_of(&ApertureForm::aperture_per_slip);
    }
    /// It has no upper limit if the points allow a crack that does not close.
    [[nodiscard]] Uncertain closure_stress() const;

    /// The form's value or, if that fits badly, the value that follows the points.
    [[nodiscard]] Uncertain aperture(double slip, double stress) const;

    [[nodiscard]] const std::vector<LawPoint>& points() const { return points_; }
    [[nodiscard]] std::int64_t specimens() const { return specimens_; }
    [[nodiscard]] std::array<double, 2> slip_range() const { return slip_range_; }
    [[nodiscard]] std::array<double, 2> stress_range() const {
        return {levels_.front().stress, levels_.back().stress};
    }
    /// The stresses of the fitted points, in rising order.
    [[nodiscard]] std::vector<double> stresses() const;
    /// Whether the slips differ enough to tell `initial_aperture` from `aperture_per_slip`. If not, the first
    /// is 0.
    [[nodiscard]] bool resolves_slip() const { return slip_range_[0] < 0.8 * slip_range_[1]; }
    /// The root mean square of ln(aperture / form), with the scatter between specimens in it.
    [[nodiscard]] double misfit() const { return misfit_; }
    /// Whether the form meets the mean of the points at each slip and stress, to a factor of 1.5 in
    /// transmissivity beyond that mean's own error.
    [[nodiscard]] bool form_fits() const { return form_fits_; }
    /// The mean ratio of the aperture after unloading to that on first loading, if any point was unloaded.
    [[nodiscard]] std::optional<double> hysteresis() const;

private:
    /// The fitted points of one stress, in groups of about one slip, with each group's mean ln(aperture /
    /// form).
    struct Level {
        double stress = 0;
        std::vector<double> slips{}, residuals{};
    };

    void compare_with_points(std::span<const LawPoint> fitted);
    [[nodiscard]] Uncertain estimate_of(double ApertureForm::*constant) const;
    /// Half the width of the interval of a quantity, by Tukey's jackknife over the specimens.
    template <typename Quantity>
    [[nodiscard]] std::optional<double> margin_of(const Quantity& quantity) const;

    std::vector<LawPoint> points_;
    ApertureForm form_;
    std::vector<ApertureForm> without_each_;  ///< the fit without each specimen; empty if one cannot be made
    std::vector<Level> levels_;
    std::array<double, 2> slip_range_{};
    std::int64_t specimens_ = 0;
    double misfit_ = 0;
    bool form_fits_ = true;
};

/// Every sample and stage of these direct-shear runs that lies past its peak, and has a crack that conducts.
[[nodiscard]] std::vector<LawPoint> law_points(std::span<const StudyRun> runs);

}  // namespace mldpm
