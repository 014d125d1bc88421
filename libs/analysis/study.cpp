#include "analysis/study.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include "case/settings.h"
#include "case/table_lists.h"
#include "core/error.h"

namespace mldpm {
namespace {

/// Any other key must agree, so a key that is added to the case later is compared until it is listed here.
constexpr std::array<std::string_view, 17> free_keys = {
    "grains.fine_width", "grains.growth_length", "grains.largest_scale",
    // What a study varies. The height is checked against the diameter instead.
    "specimen.diameter", "specimen.height", "specimen.seed", "test.effective_confinement",
    "test.confining_pressure",
    // How far a run goes, and what it records on the way.
    "test.displacement", "test.slip_past_peak", "test.sample_at", "output.frames",
    // How finely the same equations are solved; the defaults follow the mesh.
    "solver.steps", "solver.flow_steps", "solver.flow_solver", "solver.kinetic_energy_tolerance",
    "solver.law_tolerance"};

bool is_of_programme(const std::string& key) {
    return key.starts_with(stage_list.name);
}

/// An envelope and a fracture's law hold however a specimen was brought to them, but not under another
/// intermediate stress.
bool may_differ_in_programme(const StudyRun& run) {
    return std::ranges::none_of(run.resolved.stages, [](const StageTable& stage) {
        return stage.intermediate_confinement.has_value();
    });
}

/// Whether what is fitted of a run is the same whatever the value of a key.
bool has_no_effect(const std::string& key, const StudyRun& run) {
    // An envelope takes no permeability.
    const bool for_envelope = run.result.summary.has(trait::triaxial_compression);
    const bool sets_permeability = key == "pores.permeability" || key == "pores.crack_opening" ||
                                   key == "pores.crack_conductance_factor" ||
                                   key == "pores.stress_sensitivity";
    const bool of_water = key.starts_with("fluid.") || key.starts_with("pores.") ||
                          key.ends_with("let_pressure") || key == "solver.flow_scheme";
    return key == "fluid.density" ||
           (key.ends_with(".density") && run.resolved.solver.inertia == Inertia::quasi_static) ||
           (of_water && run.resolved.test.drainage == Drainage::dry && (for_envelope || !sets_permeability));
}

void check_same_test(const StudyRun& first, const StudyRun& second) {
    const bool any_programme = may_differ_in_programme(first) && may_differ_in_programme(second);
    std::vector<std::string> disagreements;
    for (const Difference& difference : differences(first.resolved, second.resolved)) {
        // The porosity acts through the Biot modulus, and a table through its columns, and those are
        // compared.
        if (std::find(free_keys.begin(), free_keys.end(), difference.key) != free_keys.end() ||
            difference.key.ends_with(".porosity") || difference.key == "fluid.table" ||
            has_no_effect(difference.key, first) || (any_programme && is_of_programme(difference.key))) {
            continue;
        }
        const std::string disagreement =
            fmt::format("{} is {} against {}", difference.key, difference.first, difference.second);
        if (difference.key == "test.kind") {
            // Another kind of test changes many defaults; naming them would bury the cause.
            disagreements = {disagreement};
            break;
        }
        disagreements.push_back(disagreement);
    }
    if (!disagreements.empty()) {
        throw InputError(
            "{} and {} are not the same material and test: {}.\n"
            "  Pool only runs that differ in size, seed, confinement or programme.",
            first.name, second.name, fmt::join(disagreements, "; "));
    }
}

/// The scaling law and the size-independent strength both rest on geometric similarity.
void check_similar(const StudyRun& first, const StudyRun& second) {
    const Specimen& one = first.resolved.specimen;
    const Specimen& other = second.resolved.specimen;
    if (!same_value(one.height * other.diameter, other.height * one.diameter)) {
        throw InputError(
            "{} and {} are not geometrically similar: specimen.height is {:.10g} against {:.10g} diameters.\n"
            "  Scale the height with the diameter, or leave it out of the case.",
            first.name, second.name, one.height / one.diameter, other.height / other.diameter);
    }
}

/// A repeat is no independent draw of the mesostructure, and would narrow the interval for nothing.
void check_distinct(const StudyRun& first, const StudyRun& second) {
    const Test &one = first.resolved.test, &other = second.resolved.test;
    const bool has_same_end = one.displacement == other.displacement &&
                              one.slip_past_peak == other.slip_past_peak && one.sample_at == other.sample_at;
    // The same specimen fails alike whatever follows, so a second programme adds nothing to an envelope.
    if (share_mesh(first, second) && same_value(applied_confinement(first), applied_confinement(second)) &&
        ((share_stages(first, second) && has_same_end) || !first.result.summary.has(trait::shear_band))) {
        throw InputError(
            "{} and {} are the same run twice: they have one size, seed and confinement.\n"
            "  Give only one of them, or make the other with another specimen.seed.",
            first.name, second.name);
    }
}

}  // namespace

bool same_value(double first, double second) {
    return std::abs(first - second) <= 1e-9 * std::max(std::abs(first), std::abs(second));
}

double applied_confinement(const StudyRun& run) {
    return run.curves.has("effective_confinement")
               ? run.curves["effective_confinement"][find_peak(run.curves).failure_row]
               : run.summary.effective_confinement;
}

bool share_mesh(const StudyRun& first, const StudyRun& second) {
    const Specimen &one = first.resolved.specimen, &other = second.resolved.specimen;
    return one.seed == other.seed && same_value(one.diameter, other.diameter);
}

bool share_stages(const StudyRun& first, const StudyRun& second) {
    return std::ranges::none_of(differences(first.resolved, second.resolved), is_of_programme,
                                &Difference::key);
}

bool follows_peak(const Case& resolved) {
    return resolved.test.slip_past_peak || std::ranges::any_of(resolved.stages, [](const StageTable& stage) {
               return stage.slip_past_peak.has_value();
           });
}

bool differ_in_loading(std::span<const StudyRun> runs) {
    return std::ranges::any_of(runs, [&](const StudyRun& run) {
        return !same_value(run.summary.effective_confinement, runs.front().summary.effective_confinement) ||
               !share_stages(runs.front(), run);
    });
}

void check_study(std::span<const StudyRun> runs) {
    if (runs.empty()) {
        throw InputError("there are no runs to fit.\n  Give one or more files from mldpm-post.");
    }
    const StudyRun& first = runs.front();
    for (const StudyRun& run : runs.subspan(1)) {
        check_same_test(first, run);
        check_similar(first, run);
    }
    if (const RunSummary& test = first.result.summary;
        !test.has(trait::shear_band) && !test.has(trait::triaxial_compression)) {
        throw InputError(
            "{} is a {} test, but the scaling law needs a shear band, and the envelopes a prism that is "
            "pressed under a confinement.\n  Give runs of test.kind = \"direct-shear\", or of "
            "\"compression\" with no rigid wall.",
            first.name, first.resolved.test.kind);
    }
    for (std::size_t later = 1; later < runs.size(); ++later) {
        for (const StudyRun& earlier : runs.first(later)) {
            check_distinct(earlier, runs[later]);
        }
    }
}

}  // namespace mldpm
