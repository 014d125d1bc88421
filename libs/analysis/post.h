// What `mldpm-post` makes of one run.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/curves.h"
#include "case/case.h"
#include "core/table.h"
#include "lattice/results.h"

namespace mldpm {

/// The state in which a stage ends.
struct StageEnd : Sample {
    std::int64_t stage = 0;
    double effective_confinement = 0;
    std::optional<double> decay_rate = std::nullopt;  ///< if the stage is a pulse between reservoirs
};

struct PostSummary {
    std::optional<double> diameter;  ///< of a cylinder
    double height = 0;
    double effective_confinement = 0;  ///< at the start
    double peak_force = 0;
    double peak_stress = 0;
    double peak_displacement = 0;
    bool peak_passed = false;                   ///< if not, the peak is only a lower bound on the strength
    std::optional<double> intact_permeability;  ///< of a prism
    std::optional<double> youngs_modulus;       ///< under a uniform axial stress
    std::optional<double> poissons_ratio;       ///< under a uniform axial stress
    std::optional<double> breakdown_pressure;   ///< if a bore's pressure has passed its peak
    /// With a breakdown: the pump's rate, and how far the pressure had diffused into the rock, over the
    /// bore's radius.
    std::optional<double> flow_rate, penetration;
    std::optional<double> fracture_length, fracture_azimuth_deg;  ///< if a bore has cracked
    std::optional<double> closure_pressure;  ///< if that crack has closed after a shut-in
    std::vector<Sample> samples;             ///< at `test.sample_at`; without those, at the end
    std::optional<double> peak_confinement;  ///< the effective one at failure, if it is not the first
    /// The least and the greatest effective stress at failure in triaxial compression, positive in
    /// compression.
    std::optional<double> peak_minor_stress, peak_major_stress;
    std::optional<double> slip_origin;         ///< if the peak is a strength
    std::optional<double> residual_stress;     ///< if the stress has levelled off past the peak
    std::optional<double> oedometric_modulus;  ///< under uniaxial strain
    std::optional<double> fracture_energy;     ///< of a beam that has cracked
    bool beam_is_broken = false;               ///< if not, that energy is only a lower bound
    std::optional<double> decay_rate, apparent_permeability;  ///< of the last pulse between reservoirs
    std::vector<StageEnd> stages;
    Sample last;

    [[nodiscard]] double confinement_at_peak() const {
        return peak_confinement.value_or(effective_confinement);
    }
};

struct PostResult {
    Table curves;
    PostSummary summary;
    std::vector<std::string> warnings;
};

/// Sets the summary's `peak_minor_stress` and `peak_major_stress`, from its peak and the run's history.
void add_principal_stresses(PostSummary& summary, const Table& curves, const RunResult& run);

/// Throws InputError if the run cannot be used.
[[nodiscard]] PostResult post_process(const Case& resolved, const RunResult& run);

}  // namespace mldpm
