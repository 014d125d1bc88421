#include "simulation/lattice_elasticity.h"

#include <algorithm>
#include <numbers>

#include "core/global.h"
#include "lattice/tessellation.h"
#include "mechanics/critical_step.h"
#include "mechanics/facet_lattice.h"
#include "mechanics/masses.h"

namespace mldpm {
namespace {

/// The stress along z, over the facets' modulus. Their strength is that modulus, so they do not yield.
constexpr double squeeze = 1e-5;
/// How often a wave can cross the specimen while it comes to rest. The motion then falls by about 10^4.
constexpr double crossings = 3;

/// A solid with the same elastic constants, and with nothing else that could act.
Solid unbreakable(const Solid& solid, const Exterior& exterior) {
    Solid elastic = solid;
    elastic.tensile_strength = elastic.shear_strength = solid.normal_modulus;
    elastic.characteristic_length = 2 * norm(exterior.size());
    elastic.compressive_yield_strength = elastic.transitional_stress = std::nullopt;
    elastic.law = Solid().law;
    return elastic;
}

/// Applies the lattice's increments, and lets the nodes come to rest under viscous damping, which is critical
/// for the longest wave. Those that are `held` keep their place along z. Returns the displacements.
std::vector<Vec3> come_to_rest(FacetLattice& lattice, std::span<const CellDiagonal> masses, double time_step,
                               double crossing_steps, std::span<const Support::Node> held) {
    const KernelUnits units = lattice.units();
    std::vector<NodeRecord> mobility(lattice.nodes());
    for (std::size_t node = lattice.mesh().own_nodes().begin; node < lattice.mesh().own_nodes().end; ++node) {
        mobility[node] = mobility_of(masses[node], time_step, units);
    }
    for (const Support::Node& end : held) {
        mobility[end.node][2] = 0;
    }
    std::vector<Vec3> displacement(lattice.nodes());
    const double kept_share = std::max(1 - 2 * std::numbers::pi / crossing_steps, 0.0);
    for (int step = 0; step < crossings * crossing_steps; ++step) {
        lattice.sweep({});
        const double kept = step == 0 ? 0 : kept_share;
        for_each_piece(lattice.chunks().size(), [&](std::size_t k) {
            const Chunk& chunk = lattice.chunks()[k];
            for (Index node = chunk.first_node; node < chunk.end_node; ++node) {
                NodeRecord& increment = lattice.increments()[node];
                displacement[node] += units.length * increment.linear();
                increment = make_record(kept * increment.linear(), kept * increment.angular());
            }
            lattice.collect_forces(chunk);
            lattice.accelerate(chunk, mobility, 0);
        });
    }
    return displacement;
}

/// The constants along z of a specimen of this solid, whose added strain takes the lattice to be `assumed`.
Elasticity squeezed(const Solid& solid, const Elasticity& assumed, const Exterior& exterior,
                    const Edges& edges) {
    const Mesh& mesh = exterior.mesh();
    const Rock rock({unbreakable(solid, exterior), {}}, mesh, edges);
    FacetLattice lattice(mesh, edges, rock, Kinematics::small_strain);
    const std::vector<CellDiagonal> masses = cell_stiffnesses(mesh, edges, rock).bound;
    const double time_step = 0.7 * critical_step(lattice, masses, std::vector<double>(masses.size()), 1);
    lattice.add_strain({assumed}, false);
    lattice.make_lazy(1);

    // It starts from the strain that the rock should have, and holds the faces that look up or down there.
    const NodeRecord strain =
        strain_under_load_along_z(elasticity_of(solid), -squeeze * solid.normal_modulus);
    const Vec3 normal = strain.linear(), shear = strain.angular();
    parallel_for(lattice.nodes(), [&](std::size_t node) {
        const Vec3 at = (mesh.nodes[node] - exterior.centre()) / lattice.units().length;
        lattice.increments()[node] =
            make_record({normal.x * at.x + shear.z * at.y + 2 * shear.y * at.z,
                         shear.z * at.x + normal.y * at.y + 2 * shear.x * at.z, normal.z * at.z},
                        {-shear.x, shear.y, 0});
    });
    const std::vector<Support::Node> held = exterior.nodes(
        [](const Triangle& triangle, Vec3) { return std::abs(unit(triangle.outward).z) > 0.5; });
    const double volume = mesh_volume(mesh);
    const double mass = global_sum(mesh.own_nodes(), [&](std::size_t node) { return masses[node].linear; });
    const Vec3 size = exterior.size();
    const double crossing_time =
        std::max({size.x, size.y, size.z}) * std::sqrt(mass / volume / nominal_youngs_modulus(solid));
    const std::vector<Vec3> displacement =
        come_to_rest(lattice, masses, time_step, crossing_time / time_step, held);

    const double stress = global_sum(held.size(), [&](std::size_t k) {
        const Index node = held[k].node;
        return -lattice.units().force * lattice.forces()[node][2] *
               (mesh.nodes[node].z - exterior.centre().z) / volume;
    });
    const std::vector<Gauge::Term> surface = exterior.swept_volume(everywhere).terms;
    const auto mean_strain = [&](std::size_t axis) {
        return global_sum(surface.size(), [&](std::size_t k) {
            return surface[k].weight[axis] * displacement[surface[k].node][axis] / volume;
        });
    };
    const double axial = mean_strain(2);
    return Elasticity::isotropic(stress / axial, -(mean_strain(0) + mean_strain(1)) / 2 / axial);
}

Elasticity lattice_under(const Solid& solid, const Exterior& exterior, const Edges& edges) {
    const Elasticity typical = uniform_strain_elasticity(typical_lattice_share, solid.shear_coupling);
    const Elasticity wanted = elasticity_of(solid), found = squeezed(solid, typical, exterior, edges);
    // Compliances add, so the miss goes into the lattice's: along the load, and across it.
    const double along =
        1 / typical.across + solid.normal_modulus * (1 / found.across - 1 / wanted.youngs_modulus());
    const double across = typical.ratio_across / typical.across +
                          solid.normal_modulus * (found.ratio_across / found.across -
                                                  wanted.poissons_ratio() / wanted.youngs_modulus());
    return Elasticity::isotropic(1 / along, across / along);
}

}  // namespace

std::vector<Elasticity> measure_lattice(const Rock& rock, const Exterior& exterior, const Edges& edges) {
    const auto has_own = [](const Material& material) { return material.solid.youngs_modulus.has_value(); };
    if (std::ranges::none_of(rock.materials, has_own)) {
        return {};
    }
    std::vector<Elasticity> lattices;
    for (const Material& material : rock.materials) {
        // Layers mostly differ from their host only in strength.
        const auto twin = std::ranges::find_if(rock.materials, [&](const Material& other) {
            return has_own(other) == has_own(material) &&
                   elasticity_of(other.solid) == elasticity_of(material.solid) &&
                   other.solid.normal_modulus == material.solid.normal_modulus;
        });
        lattices.push_back(&*twin != &material ? lattices[twin - rock.materials.begin()]
                           : has_own(material) ? lattice_under(material.solid, exterior, edges)
                                               : Elasticity{});
    }
    return lattices;
}

}  // namespace mldpm
