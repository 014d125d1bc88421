// Steps the flow of the water between the places of a Storage, through the Conduits and the ports. See "Flow"
// in docs/model.md. Every call that changes something is collective.
#pragma once

#include "flow/balance.h"
#include "flow/fixed_stress.h"
#include "flow/network_solver.h"

namespace mldpm {

class PoreFluid {
public:
    struct Options {
        Fluid fluid;
        FlowScheme scheme = FlowScheme::backward_euler;
        FlowSolver solver = FlowSolver::automatic;
        CrackOpening crack_opening = CrackOpening::facet;
        bool split = false;  ///< whether the pressure follows the solid only at flow steps; see FixedStress
        ByPort<double> port_volumes{};  ///< 0 for a port that is held at a given pressure
        double matrix_factor = 1;       ///< on the matrix's permeability; see Corrections
        std::vector<Well> wells{};
    };

    /// `sides` says what lies beyond each boundary-layer element. `mesh` must outlive this.
    PoreFluid(const Mesh& mesh, DualLattice dual, std::span<const Side> sides, const Rock& rock,
              const Options& options);

    [[nodiscard]] Storage& storage() { return storage_; }
    [[nodiscard]] const Storage& storage() const { return storage_; }
    [[nodiscard]] const Ports& ports() const { return conduits_.ports(); }
    /// The pressure of each tetrahedron, with the ghosts.
    [[nodiscard]] std::span<const double> pressure() const {
        return {storage_.pressure.data(), mesh_->tets.size()};
    }

    /// Calls fill(openings), which must set each facet's crack opening, in metres, and leave the storage's
    /// volumes current. The cracks conduct accordingly from then on.
    void take_openings(const std::function<void(std::span<float>)>& fill);

    /// Puts an unstrained specimen between held ports at steady flow, and returns its discharge per pressure
    /// drop.
    double flow_through_intact(ByPort<double> pressures);
    /// Finds the steady flow through the present cracks.
    void settle();
    /// See the function of this name in pressure_solve.h. It changes no pressure.
    [[nodiscard]] double steady_conductance();

    /// Starts the balance of mass from the present state, with these values at the ports.
    void begin(const PortValues& ports);
    /// Sets the pressures that the held ports have at the end of the next step, and the pumps' rates
    /// throughout it.
    void set_ports(const PortValues& ports);
    /// One flow step, with the solid held as it is.
    void advance(double time_step);

    [[nodiscard]] const FluidBalance& balance() const { return state_.balance; }
    [[nodiscard]] double mass_error() const {
        return state_.balance.error(storage_.total_held(), storage_.gross_held());
    }
    [[nodiscard]] bool is_stabilised() const { return split_ && split_->is_stabilised(); }
    [[nodiscard]] std::int64_t solver_iterations() const { return solver_.iterations(); }

    void archive(Archive& archive);

private:
    [[nodiscard]] Corrections corrections() const;
    /// The volume per pressure that the split adds to a place's own.
    [[nodiscard]] double split_capacity(std::size_t place) const {
        return split_ ? split_->capacity(storage_, place) : 0;
    }
    /// The change of every pressure on the way to steady flow.
    [[nodiscard]] Field steady_change(Attempt attempt = {});
    /// The change of every pressure over one step. `theta` is the weight of the step's end in its flow.
    [[nodiscard]] Field step_change(double time_step, double theta, Attempt attempt = {});
    /// Returns `find_change(attempt)`, once the densities in the conductances are those after that change.
    [[nodiscard]] Field with_own_densities(const std::function<Field(Attempt)>& find_change);
    /// Whether the pattern of a change dies away within half a step. Crank-Nicolson would then overshoot, and
    /// ring ever after.
    [[nodiscard]] bool is_too_quick(const Field& change, double time_step) const;
    /// Applies a change of pressure, and sets the rates that go with the result.
    void shift_pressure(const Field& change);

    const Mesh* mesh_;
    Rock rock_;
    Options options_;
    Conduits conduits_;
    Storage storage_;
    std::optional<FixedStress> split_;
    NetworkSolver solver_;
    Field draining_;  ///< the rate at which water left each place, at the end of the last step
    struct State {
        PortValues ports;
        FluidBalance balance{};
        bool densities_change = false;  ///< whether the last step moved them by more than their tolerance
    } state_;
};

}  // namespace mldpm
