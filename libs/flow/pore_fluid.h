// Steps the flow of the water between the places of a Storage, through the Conduits and the ports. See "Flow"
// in docs/model.md. Every call that changes something is collective.
#pragma once

#include "flow/balance.h"
#include "flow/pressure_step.h"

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
        bool is_pumped = false;  ///< if so, its steps are so many and so short that each may be less exact
        bool reuses_solver = false;  ///< worth its memory only where the cracks change little in a step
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

    /// See Conduits::set_stresses.
    void take_stresses(std::span<const double> mean_stress) { conduits_.set_stresses(mean_stress); }

    /// Puts an unstrained specimen between held ports at the steady flow of a liquid that cannot be
    /// compressed, and returns its discharge per pressure drop.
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
    /// Lets fluid into or out of a closed port at a stroke, until it has this pressure.
    void charge(Side side, double pressure);
    /// One flow step, with the solid held as it is.
    void advance(double time_step);
    /// How far the last step moved the pressure in the cracks, in the mean over their volume. Under tight
    /// coupling that is what their water lacked for having been trapped since the step before.
    [[nodiscard]] double change_in_cracks() const { return state_.change_in_cracks; }

    [[nodiscard]] const FluidBalance& balance() const { return state_.balance; }
    [[nodiscard]] double mass_error() const {
        return state_.balance.error(storage_.total_held(), storage_.gross_held());
    }
    [[nodiscard]] bool is_stabilised() const { return split_ && split_->is_stabilised(); }
    [[nodiscard]] std::int64_t solver_iterations() const { return solver_.iterations(); }

    void archive(Archive& archive);

private:
    [[nodiscard]] Corrections corrections() const;
    /// Takes over a step's solution and its rates. Returns what PressureStep::finish does.
    double finish(PressureStep& step);
    Field solve(PressureStep& step);
    /// Sets the rates that go with the present pressures.
    void note_rates();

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
        double change_in_cracks = 0;
        bool needed_more_passes = false;  ///< in the last step, and so probably in the next
    } state_;
};

}  // namespace mldpm
