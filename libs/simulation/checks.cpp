#include "simulation/checks.h"

#include <algorithm>

#include "core/error.h"
#include "lattice/tessellation.h"
#include "simulation/pace.h"
#include "system/memory.h"

namespace mldpm {

void check_limits(const Case& resolved, const Mesh& mesh) {
    const std::size_t facets = mesh.tets.size() * facets_per_tet;
    if (const double needed = static_cast<double>(facets) * bytes_per_facet;
        needed > static_cast<double>(available_memory())) {
        throw InputError(
            "a run of {} facets needs about {} of memory, and may use {} here.\n  Use a smaller specimen, or "
            "a larger machine.",
            facets, format_bytes(needed), format_bytes(static_cast<double>(available_memory())));
    }
    auto steps = static_cast<double>(resolved.solver.steps.value_or(0));
    if (resolved.solver.inertia == Inertia::dynamic && steps == 0) {
        // No stable step lets a wave cross a whole cell.
        const double cell = std::cbrt(mesh_volume(mesh) / static_cast<double>(mesh.nodes.size()));
        steps = test_duration(resolved) / cell *
                std::sqrt(nominal_youngs_modulus(resolved.solid) / resolved.solid.density);
    }
    check_affordable(resolved, steps, facets);
}

std::vector<std::string> find_warnings(const Case& resolved, const Mesh& mesh, const RunSummary& summary,
                                       std::span<const Row> rows, double lowest_pressure) {
    std::vector<std::string> warnings;
    const Solver& solver = resolved.solver;
    const double excess = summary.kinetic_energy_ratio / solver.kinetic_energy_tolerance;
    if (solver.inertia == Inertia::quasi_static && excess > 1) {
        warnings.push_back(fmt::format(
            "the run is not quasi-static: the kinetic energy at the peak is {:.3g} % of the elastic energy, "
            "above the tolerance of {:.3g} %.\n  Raise solver.steps from {} to {:.0f} or more.",
            100 * summary.kinetic_energy_ratio, 100 * solver.kinetic_energy_tolerance, summary.steps,
            1.5 * std::sqrt(excess) * static_cast<double>(summary.steps)));
    }
    if (summary.energy_error > 0.03) {
        warnings.push_back(
            fmt::format("the energy ledger leaves {:.3g} % of the external work unexplained.\n"
                        "  Raise solver.steps or, if the specimen has fallen apart, end the test sooner.",
                        100 * summary.energy_error));
    }
    if (100 * summary.debris_cells > static_cast<std::int64_t>(mesh.nodes.size())) {
        warnings.push_back(
            fmt::format("{} of {} cells broke loose, so the late results are doubtful.\n"
                        "  Use a larger specimen, or end the test sooner.",
                        summary.debris_cells, mesh.nodes.size()));
    }
    if (resolved.test.kind == "direct-shear" && rows.back().force < 0) {
        warnings.emplace_back(
            "the specimen has given way under the platen, so the late results are doubtful.\n"
            "  Use a larger specimen, or lower test.displacement.");
    }
    if (resolved.test.kind == "direct-shear" &&
        std::ranges::max_element(rows, {}, &Row::force) == rows.end() - 1) {
        warnings.emplace_back(
            "the force is still rising at the end, so the specimen has not failed.\n"
            "  Raise test.displacement and test.sample_at.");
    }
    // Pressures count from the atmosphere's, so this is a vacuum.
    constexpr double vacuum = -1e5;
    if (lowest_pressure < vacuum) {
        const char* cure = resolved.test.kind == "consolidation" ? "Lower test.load."
                           : resolved.test.kind == "injection"
                               ? "A higher test.outlet_pressure keeps it from that."
                               : "Raise the inlet and outlet pressures, or load more slowly.";
        warnings.push_back(
            fmt::format("the pore pressure fell to {:.3g} MPa. Real water would cavitate, which the model "
                        "leaves out.\n  {}",
                        lowest_pressure / 1e6, cure));
    }
    return warnings;
}

}  // namespace mldpm
