#include "simulation/stepping.h"

#include <algorithm>

#include "case/elasticity.h"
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

/// An added strain that follows the stress a step late pushes the wrong way in the fastest vibration, and so
/// adds to its stiffness what it should take away. This is that share, unless the damping absorbs it.
double stiffening_by_lag(const Rock& rock, bool is_damped) {
    constexpr double absorbed_by_damping = 0.6;
    double share = 0;
    for (const Material& material : rock.materials) {
        if (const Solid& solid = material.solid; solid.youngs_modulus) {
            const Elasticity own = elasticity_of(solid);
            const Elasticity facets = uniform_strain_elasticity(solid.normal_modulus, solid.shear_coupling);
            share =
                std::max({share, 1 - own.across / facets.across, 1 - own.shear_across / facets.shear_across});
        }
    }
    return is_damped && share < absorbed_by_damping ? 0 : share;
}

}  // namespace

Stepping find_stepping(const Case& resolved, const Rig& rig, const Edges& edges, FacetLattice& lattice) {
    const Mesh& mesh = lattice.mesh();
    const Solver& solver = resolved.solver;
    Stepping stepping;
    const CellStiffnesses stiffness = cell_stiffnesses(mesh, edges, lattice.rock());
    std::vector<CellDiagonal> scaled_masses = stiffness.bound;
    for (const double mean : stiffness.mean) {
        stepping.contact_springs.push_back(static_cast<float>(
            contact_share * std::min(solver.contact_stiffness, most_contact_factor) * mean));
    }
    stepping.springs.resize(mesh.nodes.size());
    for (const auto& [name, support] : rig.supports) {
        for (std::size_t k = 0; support.platen() != nullptr && k < support.nodes.size(); ++k) {
            const Index node = support.nodes[k].node;
            // A node on an edge may touch two platens, but along different axes.
            stepping.springs[node] = solver.contact_stiffness * stiffness.mean[node];
            scaled_masses[node].linear = stiffness.bound[node].linear + stepping.springs[node];
        }
    }
    for (const SupportActuator& actuator : rig.supports) {
        const Support& support = actuator.support;
        stepping.support_stiffness.push_back(global_sum(support.nodes.size(), [&](std::size_t k) {
            const Index node = support.nodes[k].node;
            return (support.platen() != nullptr ? solver.contact_stiffness : 1) * stiffness.mean[node];
        }));
    }
    const double total_mass =
        global_sum(mesh.own_nodes(), [&](std::size_t node) { return scaled_masses[node].linear; });
    const double crossing_time = rig.wave_path * std::sqrt(total_mass / mesh_volume(mesh) /
                                                           nominal_youngs_modulus(rig.material.solid));

    const bool is_seated_tight = rig.ports.seated_undrained, is_tight = is_tight_while_loading(resolved, rig);
    const auto critical = [&](const std::vector<CellDiagonal>& masses, bool has_trapped_water) {
        return critical_step(lattice, masses, stepping.springs,
                             1 + stiffening_by_lag(lattice.rock(), solver.is_damped()),
                             has_trapped_water ? trapped_water_modulus(lattice.rock(), resolved.fluid) : 0);
    };
    const double seating_critical = critical(scaled_masses, is_seated_tight);
    stepping.seating = {scaled_masses, stable_step(seating_critical, seating_damping), seating_damping};
    stepping.sizes.seating_crossing = crossing_time / stepping.seating.time_step;

    const bool dynamic = solver.inertia == Inertia::dynamic;
    Dynamics& loading = stepping.loading;
    loading.masses = dynamic ? true_masses(mesh, edges, lattice.rock()) : std::move(scaled_masses);
    loading.damping = solver.damping;
    const bool as_in_seating = !dynamic && is_tight == is_seated_tight;
    loading.time_step =
        stable_step(as_in_seating ? seating_critical : critical(loading.masses, is_tight), solver.damping);
    stepping.sizes.loading_crossing = crossing_time / loading.time_step;
    stepping.sizes.stable_step = loading.time_step;
    return stepping;
}

}  // namespace mldpm
