// The equations of one flow step, or of steady flow, and the iteration that solves them. They are not linear,
// since the fluid's density and viscosity follow its pressure, and since a liquid cavitates. See "Fluids" in
// docs/model.md.
#pragma once

#include "flow/fixed_stress.h"
#include "flow/network_solver.h"

namespace mldpm {

class PressureStep {
public:
    /// What a step in time needs beyond steady flow.
    struct Transient {
        double duration = 0;
        double theta = 1;                    ///< the weight of the step's end in its flow
        const Field* draining = nullptr;     ///< the rate at which fluid left each place at the step's start
        const FixedStress* split = nullptr;  ///< null if the pressure follows the solid at every step
    };

    /// Starts from the storage's pressures. All the references must outlive this.
    PressureStep(Conduits& conduits, Storage& storage, NetworkSolver& solver, const PortValues& ports,
                 std::optional<Transient> transient);

    /// Iterates until the flow is that of its own pressures, and returns their change since the start. It may
    /// be called again once `theta` or the split has changed. With `expects_more_passes`, the first pass is
    /// only a rough one. Throws Failure if the iteration does not converge. Collective.
    Field solve(bool expects_more_passes);
    /// Whether the first pass of the last `solve` fell short.
    [[nodiscard]] bool needed_more_passes() const { return needed_more_passes_; }

    /// Whether the pattern of a change dies away within half the step. Crank-Nicolson would then overshoot,
    /// and ring ever after.
    [[nodiscard]] bool is_too_quick(const Field& change) const;
    void use_backward_euler() { transient_.value().theta = 1; }
    [[nodiscard]] double theta() const { return transient_.value().theta; }

    /// The rates that go with the solution, or with the present pressures if there is none yet.
    struct Rates {
        Field draining;            ///< out of each place
        ByPort<double> into_rock;  ///< from each port
    };
    [[nodiscard]] Rates rates() const;
    /// Puts the solution's pressures and contents into the storage. Returns the sum of the magnitudes of the
    /// places' changes of content.
    double finish(const Rates& rates);

private:
    void solve_linearised(bool is_rough);
    /// Counts the places at which the linearised solution is not yet the true one.
    [[nodiscard]] int count_strays(const Field& draining);
    /// Moves the storage's pressures to where the next pass is linearised.
    void move_on();

    [[nodiscard]] double split_capacity(std::size_t place) const;
    /// The fluid that fills a place, with the split's share, at its pressure plus `change`.
    [[nodiscard]] double filling(std::size_t place, double change) const;
    /// What a place would hold at the step's end, if only its pump and its rate at the start counted.
    [[nodiscard]] double known_content(std::size_t place) const;

    Conduits& conduits_;
    Storage& storage_;
    NetworkSolver& solver_;
    PortValues ports_;
    std::optional<Transient> transient_;
    Field start_;
    /// The solution is the storage's pressures plus this. The two stay apart, because the drop across a wide
    /// crack can be below the last digit of the pressure.
    Field change_;
    /// Marks the places that are held at the vapour pressure, and take or give whatever flows.
    std::vector<std::uint8_t> is_pinned_;
    double cavity_tolerance_ = 0;
    bool needed_more_passes_ = false;
};

}  // namespace mldpm
