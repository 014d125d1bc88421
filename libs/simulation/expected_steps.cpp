#include "simulation/expected_steps.h"

#include <algorithm>

#include "case/elasticity.h"
#include "lattice/tessellation.h"
#include "simulation/plan.h"
#include "simulation/trapped_water.h"

namespace mldpm {

std::int64_t expected_steps(Case resolved, const Exterior& exterior, const ExpectedMesh& mesh) {
    // How far a wave gets in one undamped step, over the cube root of a tetrahedron's mean volume. Both were
    // measured on meshes of the default grading.
    constexpr double reach_with_scaled_masses = 1.32, reach_with_true_masses = 0.79;
    // Likewise, what trapped water adds to the fastest vibration's stiffness, for a modulus equal to E_N.
    constexpr double share_of_water = 1.1;

    const Rock rock = rock_of(resolved, exterior.mesh());
    const Rig rig = make_rig(resolved, exterior, rock);
    const double true_cell =
        std::cbrt(mesh_volume(exterior.mesh()) * mesh.mean_inverse_cube * facets_per_tet / mesh.facets);
    // Scaled masses speed the waves up among large cells. With true ones, the smallest cells set the step.
    const double cell = true_cell / std::sqrt(mesh.mean_inverse_square);
    // The facets set the step, and the rock's own modulus how fast the load spreads.
    const Solid& solid = rig.material.solid;
    const double stiffening =
        1 + share_of_water * trapped_water_modulus(rock, resolved.fluid) / solid.normal_modulus;
    const double facets_over_rock =
        uniform_strain_elasticity(solid.normal_modulus, solid.shear_coupling).across /
        nominal_youngs_modulus(solid);
    const auto step_length = [&](double damping, bool is_tight) {
        return cell / std::sqrt((1 + damping) * facets_over_rock * (is_tight ? stiffening : 1));
    };
    const double seating = step_length(seating_damping, rig.ports.seated_undrained);
    const double loading = step_length(resolved.solver.damping, is_tight_while_loading(resolved, rig));
    const double wave_speed = nominal_wave_speed(solid);
    const Plan plan(resolved, rig,
                    {.seating_crossing = rig.wave_path / (reach_with_scaled_masses * seating),
                     .loading_crossing = rig.wave_path / (reach_with_scaled_masses * loading),
                     .stable_step = reach_with_true_masses * loading * (true_cell / cell) / wave_speed},
                    static_cast<std::size_t>(mesh.facets));
    return resolved.solver.steps.value_or(0);
}

}  // namespace mldpm
