// One laboratory test, a mechanical step at a time. For each stage and each step: deform, load, move, flow,
// record. Every rank runs it on its part of the mesh, and all keep the same history.
#pragma once

#include <memory>

#include "simulation/controller.h"
#include "simulation/coupling.h"
#include "simulation/permeameter.h"
#include "simulation/stepping.h"

namespace mldpm {

class Simulation {
public:
    /// `mesh` must outlive the simulation. Throws InputError if the case cannot be run on it.
    Simulation(Case resolved, const Mesh& mesh, DualLattice dual);
    Simulation(const Simulation&) = delete;
    Simulation& operator=(const Simulation&) = delete;

    /// The case with every value that the run has derived, and of the default samples only those that it has
    /// reached.
    [[nodiscard]] Case resolved() const;

    [[nodiscard]] bool finished() const { return controller_->finished(); }
    /// The share of the expected steps that is done.
    [[nodiscard]] double progress() const { return controller_->progress(); }
    /// The history so far, which is empty during the seating.
    [[nodiscard]] std::span<const Row> rows() const { return history_.rows(); }

    /// Returns true if a frame is due. Throws Failure, with the place and the time, if the state is no longer
    /// finite.
    bool step();
    /// The fields over this rank's part of the mesh. The entries of its ghosts are not set.
    [[nodiscard]] Frame frame() const;

    /// The history and the summary of a finished run. The caller fills in the wall time.
    [[nodiscard]] RunResult result() const;

    /// Between any two steps, this is all that a run needs to go on exactly as it would have.
    void archive(Archive& archive);

private:
    Simulation(Case resolved, const Mesh& mesh, DualLattice dual, Edges edges);

    void begin_next_leg();
    /// Closes the grips, opens the ports, zeroes the gauges and records the first row.
    void end_seating();
    void set_conditions();
    [[nodiscard]] double time_step() const;

    /// The part of a pressure's setpoint that its rams bear, and not the confining fluid.
    [[nodiscard]] double borne_by_rams(std::string_view pressure) const;

    void deform();
    void load();
    void move();
    void flow(double time, const PortValues& ports);
    void record(bool after_flow);
    /// Finds the permeability for the history's last row.
    void measure_permeability();
    /// Fills in the row's columns on how well the specimen holds together.
    void inspect(Row& row) const;
    void measure_joint(Row& row);
    void measure_fracture(Row& row) const;
    [[nodiscard]] const Row& row_of_peak() const;
    void check_finite() const;

    Case resolved_;
    const Mesh& mesh_;
    Exterior exterior_;
    Rock rock_;
    Rig rig_;
    History history_{rig_};
    std::array<Gauge, 2> lean_{exterior_.lean({1, 0, 0}), exterior_.lean({0, 1, 0})};
    Stepping stepping_;
    std::unique_ptr<Controller> controller_;
    std::unique_ptr<Body> body_;
    std::unique_ptr<Permeameter> permeameter_;
    std::unique_ptr<Coupling> coupling_;  ///< none in a dry test

    struct State {
        std::int64_t steps = 0, flow_steps = 0;
        double fluid_time = 0;  ///< up to which the water has flowed
        double mechanics_time = 0, flow_time = 0;
        JointMeans seated_joint{};
        bool seated = false;
    } state_;
};

}  // namespace mldpm
