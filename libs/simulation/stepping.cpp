#include "simulation/stepping.h"

#include <algorithm>

#include "mechanics/critical_step.h"
#include "simulation/coupling.h"

namespace mldpm {
namespace {

constexpr double seating_damping = 0.6;
/// Covers the error of the critical step, and what large motions add to the stiffness.
constexpr double step_margin = 0.9;

/// Local damping adds to the force on a cell that is slowing down, as a stiffer spring would.
double stable_step(double critical, double damping) {
    return step_margin * critical / std::sqrt(1 + damping);
}

}  // namespace

Stepping find_stepping(const Case& resolved, const Rig& rig, const Mesh& mesh, FacetLattice& lattice) {
    const Solid& solid = resolved.solid;
    const Solver& solver = resolved.solver;
    Stepping stepping;
    std::vector<CellDiagonal> made_up = stiffness_diagonal(mesh, lattice.rock());
    stepping.springs.resize(mesh.nodes.size());
    for (const EndNode& end : rig.loading.touching) {
        stepping.springs[end.node] = solver.contact_stiffness * made_up[end.node].linear;
        made_up[end.node].linear += stepping.springs[end.node];
    }
    double total_mass = 0;
    for (const CellDiagonal& mass : made_up) {
        total_mass += mass.linear;
    }
    const auto [low, high] = bounds(mesh);
    const double crossing_time = std::max({rig.height, high.x - low.x, high.y - low.y}) *
                                 std::sqrt(total_mass / mesh_volume(mesh) / nominal_youngs_modulus(solid));

    const double seating_stiffening = rig.seated_undrained ? undrained_stiffening(lattice.rock()) : 1;
    const double loading_stiffening =
        is_tight_while_loading(resolved) ? undrained_stiffening(lattice.rock()) : 1;
    const auto critical = [&](const std::vector<CellDiagonal>& masses, double stiffening) {
        return critical_step(lattice, masses, stepping.springs, stiffening);
    };
    const double seating_critical = critical(made_up, seating_stiffening);
    stepping.seating = {made_up, stable_step(seating_critical, seating_damping), seating_damping};
    stepping.sizes.seating_crossing = crossing_time / stepping.seating.time_step;

    const bool dynamic = solver.inertia == Inertia::dynamic;
    Dynamics& loading = stepping.loading;
    loading.masses = dynamic ? true_masses(mesh, lattice.rock()) : std::move(made_up);
    loading.damping = solver.damping;
    const bool as_in_seating = !dynamic && loading_stiffening == seating_stiffening;
    loading.time_step = stable_step(
        as_in_seating ? seating_critical : critical(loading.masses, loading_stiffening), solver.damping);
    stepping.sizes.loading_crossing = crossing_time / loading.time_step;
    stepping.sizes.stable_step = loading.time_step;
    return stepping;
}

}  // namespace mldpm
