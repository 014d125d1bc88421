#include "simulation/stepping.h"

#include <algorithm>

#include "core/global.h"
#include "mechanics/critical_step.h"
#include "simulation/trapped_water.h"

namespace mldpm {
namespace {

/// Covers the error of the critical step, and what large motions add to the stiffness.
constexpr double step_margin = 0.9;
/// A contact between cells has this share of the cell's own stiffness, times solver.contact_stiffness. The
/// critical step leaves those contacts out, so that factor counts only up to a limit.
constexpr double contact_share = 0.1, most_contact_factor = 2;

/// Local damping adds to the force on a cell that is slowing down, as a stiffer spring would.
double stable_step(double critical, double damping) {
    return step_margin * critical / std::sqrt(1 + damping);
}

}  // namespace

Stepping find_stepping(const Case& resolved, const Rig& rig, const Edges& edges, FacetLattice& lattice) {
    const Mesh& mesh = lattice.mesh();
    const Solver& solver = resolved.solver;
    Stepping stepping;
    const std::vector<CellDiagonal> stiffness = stiffness_diagonal(mesh, edges, lattice.rock());
    std::vector<CellDiagonal> scaled_masses = stiffness;
    for (const CellDiagonal& cell : stiffness) {
        stepping.contact_springs.push_back(static_cast<float>(
            contact_share * std::min(solver.contact_stiffness, most_contact_factor) * cell.linear));
    }
    stepping.springs.resize(mesh.nodes.size());
    for (const auto& [name, support] : rig.supports) {
        for (std::size_t k = 0; support.platen() != nullptr && k < support.nodes.size(); ++k) {
            const Index node = support.nodes[k].node;
            stepping.springs[node] = solver.contact_stiffness * stiffness[node].linear;
            scaled_masses[node].linear += stepping.springs[node];
        }
    }
    if (rig.moving_end) {
        const Support& end = rig.supports[rig.support_index(rig.moving_end->support)].support;
        stepping.end_stiffness = global_sum(end.nodes.size(), [&](std::size_t k) {
            const Index node = end.nodes[k].node;
            return end.platen() != nullptr ? stepping.springs[node] : stiffness[node].linear;
        });
    }
    const double total_mass =
        global_sum(mesh.own_nodes(), [&](std::size_t node) { return scaled_masses[node].linear; });
    const double crossing_time = rig.wave_path * std::sqrt(total_mass / mesh_volume(mesh) /
                                                           nominal_youngs_modulus(rig.material.solid));

    const double seating_stiffening = rig.ports.seated_undrained ? undrained_stiffening(lattice.rock()) : 1;
    const double loading_stiffening =
        is_tight_while_loading(resolved, rig) ? undrained_stiffening(lattice.rock()) : 1;
    const auto critical = [&](const std::vector<CellDiagonal>& masses, double stiffening) {
        return critical_step(lattice, masses, stepping.springs, stiffening);
    };
    const double seating_critical = critical(scaled_masses, seating_stiffening);
    stepping.seating = {scaled_masses, stable_step(seating_critical, seating_damping), seating_damping};
    stepping.sizes.seating_crossing = crossing_time / stepping.seating.time_step;

    const bool dynamic = solver.inertia == Inertia::dynamic;
    Dynamics& loading = stepping.loading;
    loading.masses = dynamic ? true_masses(mesh, edges, lattice.rock()) : std::move(scaled_masses);
    loading.damping = solver.damping;
    const bool as_in_seating = !dynamic && loading_stiffening == seating_stiffening;
    loading.time_step = stable_step(
        as_in_seating ? seating_critical : critical(loading.masses, loading_stiffening), solver.damping);
    stepping.sizes.loading_crossing = crossing_time / loading.time_step;
    stepping.sizes.stable_step = loading.time_step;
    return stepping;
}

}  // namespace mldpm
