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

struct PostSummary {
    std::optional<double> diameter;  ///< of a cylinder
    double height = 0;
    double effective_confinement = 0;
    double peak_force = 0;
    double peak_stress = 0;
    double peak_displacement = 0;
    bool peak_passed = false;                   ///< if not, the peak is only a lower bound on the strength
    std::optional<double> intact_permeability;  ///< none in a dry test
    std::optional<double> youngs_modulus;       ///< in tension and compression
    std::optional<double> poissons_ratio;       ///< in tension and compression
    std::optional<double> breakdown_pressure;   ///< in injection, if the bore's pressure has passed its peak
    std::vector<Sample> samples;                ///< at `test.sample_at`; under a prescribed load, at the end
};

struct PostResult {
    Table curves;
    PostSummary summary;
    std::vector<std::string> warnings;
};

/// Throws InputError if the run cannot be used.
[[nodiscard]] PostResult post_process(const Case& resolved, const RunResult& run);

}  // namespace mldpm
