// One laboratory test, a mechanical step at a time: seat the specimen, zero the gauges, then load it.
#pragma once

#include <memory>

#include "simulation/coupling.h"
#include "simulation/history.h"
#include "simulation/schedule.h"
#include "simulation/stepping.h"

namespace mldpm {

class Simulation {
public:
    /// `mesh` must outlive the simulation. Throws InputError if the case cannot be run on it.
    Simulation(Case resolved, const Mesh& mesh, DualLattice dual);

    /// With every value that the run has derived.
    [[nodiscard]] const Case& resolved() const { return resolved_; }

    [[nodiscard]] bool finished() const { return state_.next_stop == schedule_->stops().size(); }
    /// The share of the steps that is done.
    [[nodiscard]] double progress() const;
    /// The history so far, which is empty during the seating.
    [[nodiscard]] std::span<const Row> rows() const { return rows_; }

    /// Returns true if a frame is due. Throws Failure, with the place and the time, if the state is no longer
    /// finite.
    bool step();
    [[nodiscard]] Frame frame() const;

    /// Of a finished run. The wall time is left to the caller.
    [[nodiscard]] RunResult result() const;

    /// Between any two steps, this is all that a run needs to go on exactly as it would have.
    void archive(Archive& archive);

private:
    [[nodiscard]] bool is_seating() const { return state_.step < schedule_->pace().seating_steps; }
    void set_conditions();
    void seating_step();
    void begin_loading();
    /// Moves to the state after `step` loading steps.
    void loading_step(std::int64_t step, bool at_rest = false);
    /// On the surface, less the rig's balanced pressure.
    [[nodiscard]] double pressure_at(double time) const;
    void flow_to(const Stop& stop);
    /// Moves the water if that is due, and adds a row. Returns true if a frame is due.
    bool stop();
    [[nodiscard]] Row measure(std::int64_t step) const;
    void check_finite() const;

    Case resolved_;
    const Mesh& mesh_;
    Rig rig_;
    Gauge elongation_, lateral_strain_, aperture_;
    Stepping stepping_;
    bool tight_ = false;
    double platen_stiffness_ = 0;
    std::unique_ptr<Schedule> schedule_;
    std::unique_ptr<Body> body_;
    std::unique_ptr<Coupling> coupling_;  ///< none in a dry test

    struct State {
        std::int64_t step = 0;  ///< seating included
        std::size_t next_stop = 0, last_flow_row = 0;
        std::int64_t flow_steps = 0;
        double platen_step = 0;
        double seated_elongation = 0, seated_lateral_strain = 0, seated_aperture = 0, seated_load_point = 0;
        double mechanics_time = 0, flow_time = 0;
    } state_;
    std::vector<Row> rows_;
};

}  // namespace mldpm
