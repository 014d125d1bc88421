// The facets of a mesh under the kernel: nodal motion goes in, and nodal forces come out. Both are
// those of the rank's own nodes. Whatever passes over all the facets is collective.
#pragma once

#include <span>
#include <vector>

#include "case/case.h"
#include "core/archive.h"
#include "lattice/volume_change.h"
#include "mechanics/kernel.h"
#include "mechanics/masses.h"

namespace mldpm {

/// What 1 in a NodeRecord stands for, in SI units. Rotations are in radians.
struct KernelUnits {
    double length = 0;
    double force = 0;

    [[nodiscard]] double stress() const { return force / (length * length); }
    /// The unit of energy, and also that of moments.
    [[nodiscard]] double energy() const { return force * length; }
};

/// What `FacetLattice::accelerate` takes for a free cell: the time step squared over its masses.
[[nodiscard]] inline NodeRecord mobility_of(const CellDiagonal& mass, double time_step,
                                            const KernelUnits& units) {
    const double linear = time_step * time_step / mass.linear * units.force / units.length;
    const double angular = time_step * time_step / mass.angular * units.energy();
    return make_record({linear, linear, linear}, {angular, angular, angular});
}

/// A joint's means over its area, in SI units. They count from the unloaded state.
struct JointMeans {
    double slip = 0, opening = 0, hydraulic_aperture = 0;
    double shear_stress = 0, normal_stress = 0;  ///< the second is effective, and positive in compression
};

class FacetLattice {
public:
    /// Throws InputError if an edge is so long that its facets would snap back, or if a material names an
    /// unknown law. `mesh` must outlive this.
    FacetLattice(const Mesh& mesh, const Edges& edges, const Rock& rock, Kinematics kinematics,
                 LawCode code = LawCode::vectorised);

    /// From now on, the cells of each material that has elastic constants of its own add the strain that
    /// gives it those. For each material, `lattices` holds what the mesh has without, for a normal modulus
    /// of 1. If the motion `is_damped` anyway, the strain is renewed only every few steps. Collective.
    void add_strain(const std::vector<Elasticity>& lattices, bool is_damped);

    /// From now on, edges are evaluated only as often as keeps their corrections under this share of the
    /// tensile strength. A lattice must not be probed after that.
    void make_lazy(double tolerance) { data_.lazy.emplace(data_.layout, tolerance); }

    [[nodiscard]] bool is_lazy() const { return data_.lazy.has_value(); }

    [[nodiscard]] const Mesh& mesh() const { return *mesh_; }
    [[nodiscard]] const Rock& rock() const { return rock_; }
    [[nodiscard]] bool is_corotational() const { return data_.corotational; }
    [[nodiscard]] const KernelUnits& units() const { return units_; }
    [[nodiscard]] const std::vector<Chunk>& chunks() const { return data_.layout.chunks; }
    [[nodiscard]] std::size_t nodes() const { return data_.increment.size(); }

    /// The motion that the next sweep applies, in kernel units.
    [[nodiscard]] std::span<NodeRecord> increments() { return data_.increment; }
    [[nodiscard]] std::span<const NodeRecord> increments() const { return data_.increment; }
    /// The force and the moment on each node, in kernel units. Those of a chunk's nodes are complete after a
    /// sweep and `collect_forces`.
    [[nodiscard]] std::span<NodeRecord> forces() { return {data_.force.data(), nodes()}; }

    /// Moves the edges by the increments and updates their stresses. Returns the work in joules.
    EdgeWork sweep(const Sweep& what);
    /// Completes a sweep that did not push. Returns the work of the present pore pressures, in joules.
    double push(float pore_factor);
    void collect_forces(const Chunk& chunk);
    /// See kernel::accelerate. Returns joules.
    double accelerate(const Chunk& chunk, std::span<const NodeRecord> mobility, double damping);

    /// The forces that hold the unloaded lattice at `motion`, negated, while no facet yields. Water of
    /// `water_modulus` is trapped in every tetrahedron. The added strain takes time, and has no part in this.
    /// Only for a lattice that has not been loaded yet, and it leaves it so.
    void probe(std::span<const NodeRecord> motion, std::span<NodeRecord> forces, double water_modulus = 0);

    /// Sets the water's push on every facet, from the pressure and the material of its tetrahedron, less a
    /// `balanced` stress that the caller leaves out of the loads too.
    void set_pore_pressure(std::span<const double> pressure, double balanced = 0);
    /// From now on, no pore pressure acts on the facets of the cells that are marked.
    void exempt_from_pores(std::span<const std::uint8_t> cells);

    /// The solid's and the cracks' volume, after a sweep that did not push.
    [[nodiscard]] VolumeChange change_of(std::size_t tet) const {
        const double unit = units_.length * units_.length * units_.length;
        VolumeChange change;
        for (const Index place : data_.layout.tet_places[tet]) {
            change.solid += unit * data_.pending_push->changes[place].solid();
            change.cracks += unit * data_.pending_push->changes[place].cracks();
        }
        return change;
    }

    /// Fills in the fields asked for, in the own tetrahedra, and returns the elastic energy in joules.
    double read(const FacetOutput& output) const;
    /// The mean effective stress around each node, ghosts included, in Pa and positive in compression. It is
    /// the mean of the normal stresses on its edges' facets, each weighted by its volume.
    [[nodiscard]] std::vector<double> mean_stresses() const;
    [[nodiscard]] JointMeans read_joint(std::size_t material) const;
    /// That of the facets, and that of the cells' added strain.
    [[nodiscard]] double elastic_energy() const { return read({}); }
    [[nodiscard]] double added_energy() const {
        return data_.added_strain ? data_.added_strain->state.energy : 0;
    }

    /// What one sweep reads and writes, apart from the nodes.
    [[nodiscard]] std::size_t streamed_bytes() const;

    void archive(Archive& archive);

private:
    /// What a pass over the chunks exchanges with other ranks.
    struct Exchanges {
        bool motion = false;
        HugeVector<NodeRecord>* sums = nullptr;  ///< what the edges add up by slot, such as the forces
    };
    /// Returns the sum of work(chunk) over the chunks of all ranks.
    template <typename Work>
    auto pass(Exchanges exchanges, const Work& work);
    /// Completes a probing sweep that did not push.
    void push_with_trapped_water(double modulus);
    /// Lets the added strain follow the stresses, if that is due after this step.
    void relax_added_strain();
    /// Adds what other ranks' edges have summed to the changes of volume of the own tetrahedra.
    void send_changes();

    const Mesh* mesh_;
    KernelData data_;
    KernelUnits units_;
    Rock rock_;
    bool awaits_push_ = false;
};

}  // namespace mldpm
