#include "lattice/results.h"

#include <cmath>

#include "lattice/tessellation.h"

namespace mldpm {
namespace {

/// The most by which the stress falls with a change of confinement, in an elastic specimen and in one that
/// yields without failing. The second is the slope of an envelope of 62 degrees. Only a steeper fall marks a
/// failure.
constexpr double elastic_answer = 1, steepest_envelope = 15;

/// Follows a test row by row. A spell is a stretch of it in which stresses can be compared: a change of
/// confinement that the specimen survives starts a new one.
class PeakSearch {
public:
    explicit PeakSearch(const Table& curves)
        : displacement_(curves["displacement"]),
          stress_(curves["stress"]),
          least_fall_(peak_band * std::abs(std::ranges::max(stress_))) {
        for (const char* name : {"effective_confinement", "intermediate_confinement"}) {
            if (curves.has(name)) {
                confinements_.emplace_back(curves[name]);
            }
        }
    }

    Peak find() {
        start_spell(0);
        std::size_t row = 1;
        for (bool was_changing = false; row < stress_.size(); ++row) {
            const bool changes = change_between(row - 1, row) > 0;
            if (changes && peak_.passed) {
                break;
            }
            const bool unloads = changes && displacement_[row] < displacement_[peak_.failure_row];
            if (!peak_.passed && (unloads || (was_changing && !changes))) {
                if (!unloads && has_yielded(row)) {
                    to_exceed_ = stress_[peak_.row];
                }
                start_spell(row);
            } else {
                follow(row, changes);
            }
            was_changing = changes;
        }
        if (!peak_.passed) {
            first_ = 0;
            peak_.row = peak_.failure_row = std::ranges::max_element(stress_) - stress_.begin();
        }
        peak_.slip_origin = middle_of_peak(peak_.failure_row > peak_.row ? peak_.failure_row : first_, row);
        return peak_;
    }

private:
    [[nodiscard]] double change_between(std::size_t first, std::size_t second) const {
        double change = 0;
        for (const std::span<const double> confinement : confinements_) {
            change += std::abs(confinement[second] - confinement[first]);
        }
        return change;
    }

    [[nodiscard]] bool is_at_peak(std::size_t row) const {
        return stress_[row] >= stress_[peak_.row] - peak_band * std::abs(stress_[peak_.row]);
    }

    /// Whether the stress has left the peak by more than an elastic specimen's would.
    [[nodiscard]] bool has_yielded(std::size_t row) const {
        return stress_[peak_.row] - stress_[row] >
               least_fall_ + elastic_answer * change_between(peak_.failure_row, row);
    }

    void start_spell(std::size_t row) {
        first_ = peak_.row = peak_.failure_row = row;
        furthest_ = displacement_[row];
        unfailed_ = stress_[row];
    }

    void follow(std::size_t row, bool confinement_changes) {
        unfailed_ -= steepest_envelope * change_between(row - 1, row);
        // A stress that the end is pushing to keep up is a strength, but one that relaxes at a held end is
        // not.
        if (displacement_[row] > furthest_ || is_at_peak(row)) {
            unfailed_ = std::max(unfailed_, stress_[row]);
        }
        if (stress_[row] > stress_[peak_.row]) {
            peak_ = {.row = row, .failure_row = row};
        } else if (confinement_changes && is_at_peak(row)) {
            peak_.failure_row = row;
        } else if (confinement_changes || displacement_[row] > furthest_) {
            peak_.passed =
                peak_.passed || (stress_[peak_.row] > to_exceed_ && stress_[row] < unfailed_ - least_fall_);
        }
        furthest_ = std::max(furthest_, displacement_[row]);
    }

    /// Among the rows from `first` up to `end`, of which at least one is at the peak.
    [[nodiscard]] double middle_of_peak(std::size_t first, std::size_t end) const {
        std::size_t last = end - 1;
        for (; !is_at_peak(first); ++first) {
        }
        for (; !is_at_peak(last); --last) {
        }
        return (displacement_[first] + displacement_[last]) / 2;
    }

    std::span<const double> displacement_, stress_;
    std::vector<std::span<const double>> confinements_;
    double least_fall_;
    Peak peak_;
    /// A specimen that has yielded under a change of confinement may be past its strength with no sign of it.
    /// A later peak then counts only above the stress that it bore before.
    double to_exceed_ = -HUGE_VAL;
    double unfailed_ = 0;    ///< the least stress that the changes of confinement can explain by now
    std::size_t first_ = 0;  ///< the spell's first row
    double furthest_ = 0;    ///< the spell's largest displacement
};

}  // namespace

std::vector<float> Frame::opening_for_water() const {
    std::vector<float> opening = crack_opening;
    for (std::size_t facet = 0; facet < opening_share.size() * facets_per_tet; ++facet) {
        opening[facet] *= opening_share[facet / facets_per_tet];
    }
    return opening;
}

Peak find_peak(const Table& curves) {
    return PeakSearch(curves).find();
}

}  // namespace mldpm
