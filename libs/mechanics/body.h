// The cells in motion: central differences under the facets' forces, the loads and the supports.
// Everything here is in SI units.
#pragma once

#include <optional>

#include "mechanics/boundary.h"
#include "mechanics/cell_contacts.h"
#include "mechanics/debris.h"
#include "mechanics/facet_lattice.h"
#include "mechanics/masses.h"
#include "mechanics/orientation.h"
#include "mechanics/platen_contact.h"

namespace mldpm {

struct Dynamics {
    std::vector<CellDiagonal> masses;
    double time_step = 0;
    double damping = 0;  ///< local and non-viscous, as a share of the unbalanced force
};

/// The terms of the energy balance. Each is summed from its own forces by the trapezoidal rule, so together
/// they check the solver: external + fluid = internal + damping + contact + kinetic energy.
struct WorkDone {
    double external = 0;  ///< by the pressures and the supports
    double fluid = 0;     ///< by the pore pressure
    double internal = 0;  ///< on the edges
    double added = 0;  ///< the part of that which has gone into the cells' added strain, and not the facets
    double damping = 0;
    double contact = 0;  ///< on the springs and friction of the platens, and of the cells' contacts

    WorkDone& operator+=(const WorkDone& other);
};

/// One value for each pressure of a Boundary, or for each of its supports.
using ByActuator = std::array<double, most_actuators>;

/// A step is `deform`, then `load`, then `move` for any support whose velocity changes. A rank moves its own
/// cells, and the sums are over the whole specimen.
class Body {
public:
    /// `springs` is each node's stiffness against a platen. With corotational kinematics the pressures follow
    /// the surface, and there should be `contacts`. `mesh` must outlive the body.
    Body(const Mesh& mesh, FacetLattice lattice, std::vector<double> springs, DebrisFinder debris_finder,
         std::optional<CellContacts> contacts = std::nullopt);

    /// Both hold from the next step on, and are not archived. A support keeps its travel, and a platen its
    /// contacts, so each must keep its place in the list.
    void set_conditions(Boundary boundary, Dynamics dynamics);
    /// Changes the time step between two steps, and keeps the cells' velocities.
    void change_time_step(double time_step);

    /// Applies the motion that the last step found, and updates the stresses. The pore pressure acts times
    /// `pore_factor`. If `pores_will_change`, the caller must set a new one before it calls `load`.
    void deform(double pore_factor, bool pores_will_change);
    /// Adds the pressures and the supports' forces, and finds the cells' next motion.
    void load(const ByActuator& pressures);
    /// Sets how far a support travels in each step from now on.
    void move(std::size_t support, double travel_per_step);

    /// Brings every cell and support to rest, and books the kinetic energy as damping.
    void halt();

    [[nodiscard]] FacetLattice& lattice() { return lattice_; }
    [[nodiscard]] const FacetLattice& lattice() const { return lattice_; }
    [[nodiscard]] const std::vector<Vec3>& displacement() const { return displacement_; }
    /// Each cell's rotation vector since the unloaded state.
    [[nodiscard]] std::vector<Vec3> rotation() const;
    /// How far a support will travel in the next step.
    [[nodiscard]] double next_step(std::size_t support) const { return state_.supports[support].next_step; }
    /// The force with which the specimen resists a support.
    [[nodiscard]] double resistance(std::size_t support) const { return state_.supports[support].resistance; }
    /// The force that a support exerts: the resistance, and what accelerates a grip's own cells.
    [[nodiscard]] double reaction(std::size_t support) const { return state_.supports[support].reaction(); }
    /// The mass of the cells that a grip carries, over the time step squared. 0 for a platen.
    [[nodiscard]] double carried_inertia(std::size_t support) const { return carried_inertia_[support]; }
    [[nodiscard]] const WorkDone& work() const { return state_.work; }
    [[nodiscard]] double kinetic_energy() const;
    /// 1 for each cell that has broken loose.
    [[nodiscard]] std::span<const std::uint8_t> debris() const { return debris_; }
    [[nodiscard]] std::size_t debris_cells() const;
    [[nodiscard]] std::size_t touching_pairs() const { return contacts_ ? contacts_->touching_pairs() : 0; }
    /// The undeformed position of the first cell whose motion is not finite. Costs nothing while there is
    /// none.
    [[nodiscard]] std::optional<Vec3> diverged_cell() const;

    void archive(Archive& archive);

private:
    struct ChunkSums {
        WorkDone work;
        ByActuator resistance{};
        ChunkSums& operator+=(const ChunkSums& other);
    };
    struct SupportMotion {
        double travel = 0;                    ///< since the unloaded state
        double last_step = 0, next_step = 0;  ///< of the travel
        double resistance = 0, inertial_force = 0;

        [[nodiscard]] double reaction() const { return resistance + inertial_force; }
    };

    void set_mobility();
    /// Applies the increments. Returns whether a cell has strayed from the search for contacts.
    bool move_cells();
    ChunkSums step_nodes(const Chunk& chunk, const ByActuator& pressures);
    void apply_pressure(const Chunk& chunk, std::size_t index, double pressure, ChunkSums& sums);
    void apply_support(const Chunk& chunk, std::size_t index, ChunkSums& sums);
    /// Holds nodes on their rollers and slows loose cells. Returns the kinetic energy that this takes out.
    double restrain(const Chunk& chunk);
    [[nodiscard]] Vec3 step_of(Index node) const;
    [[nodiscard]] double kinetic_energy_of(Index node) const;
    void find_debris();

    const Mesh* mesh_;
    FacetLattice lattice_;
    DebrisFinder debris_finder_;
    std::optional<CellContacts> contacts_;
    std::vector<double> springs_;
    Boundary boundary_;
    Dynamics dynamics_;
    HugeVector<NodeRecord> mobility_;
    ByActuator carried_inertia_{};
    std::optional<float>
        pending_push_;  ///< the factor on the pore pressures, if the sweep has left its forces

    struct State {
        std::int64_t steps = 0;
        ByActuator pressures{};
        std::array<SupportMotion, most_actuators> supports{};
        WorkDone work;
        bool renews_loads = true;
    } state_;
    std::vector<Vec3> displacement_;
    std::vector<Orientation> orientation_;
    std::vector<Vec3> positions_;  ///< where the pressures act: with small strains, the first ones
    std::array<std::vector<PlatenContact>, most_actuators> platen_contacts_;  ///< as the supports' nodes
    /// What a pressure of 1 in the kernel's units exerts on each of its nodes. A lazy lattice renews these
    /// only every few steps, in which the surface turns by next to nothing.
    struct UnitLoads {
        std::vector<Index> nodes;
        std::vector<NodeRecord> loads;
    };
    std::array<UnitLoads, most_actuators> unit_loads_;
    std::vector<std::uint8_t> debris_;
};

}  // namespace mldpm
