#include "simulation/simulation.h"

#include <algorithm>

#include "core/error.h"
#include "core/stopwatch.h"
#include "lattice/tessellation.h"
#include "simulation/checks.h"

namespace mldpm {
namespace {

/// The share of the seating in which the confinement rises. The rest lets the specimen settle.
constexpr double rising_share = 0.5;

}  // namespace

Simulation::Simulation(Case resolved, const Mesh& mesh, DualLattice dual)
    : resolved_(std::move(resolved)), mesh_(mesh), tight_(is_tight_while_loading(resolved_)) {
    const Exterior exterior(mesh, dual);
    rig_ = make_rig(resolved_, exterior);
    check_limits(resolved_, mesh);
    elongation_ = exterior.elongation();
    lateral_strain_ = exterior.lateral_strain();
    aperture_ = exterior.aperture();

    {
        const Edges edges = find_edges(mesh);
        FacetLattice lattice(mesh, edges, Rock(resolved_, mesh), resolved_.solver.kinematics);
        stepping_ = find_stepping(resolved_, rig_, mesh, lattice);
        body_ = std::make_unique<Body>(std::move(lattice), edges, stepping_.springs,
                                       resolved_.grains.min_diameter);
    }
    const Pace pace = set_pace(resolved_, rig_, stepping_.sizes, mesh.tets.size() * facets_per_tet);
    schedule_ = std::make_unique<Schedule>(resolved_, pace, !rig_.is_led_by_water());
    if (resolved_.solver.inertia == Inertia::dynamic) {
        stepping_.loading.time_step = pace.duration / static_cast<double>(pace.loading_steps);
    }
    for (const EndNode& end : rig_.seating.touching) {
        platen_stiffness_ += end.on_top ? stepping_.springs[end.node] : 0;
    }
    if (resolved_.test.drainage != Drainage::dry) {
        const TimedRegion timed(state_.flow_time);
        coupling_ =
            std::make_unique<Coupling>(resolved_, rig_, exterior, mesh, std::move(dual), body_->lattice());
    }
    set_conditions();
}

double Simulation::progress() const {
    const Pace& pace = schedule_->pace();
    return static_cast<double>(state_.step) / static_cast<double>(pace.seating_steps + pace.loading_steps);
}

void Simulation::set_conditions() {
    if (rows_.empty()) {
        body_->set_conditions(rig_.seating, stepping_.seating);
    } else {
        body_->set_conditions(rig_.loading, stepping_.loading);
    }
}

bool Simulation::step() {
    const double flow_time_before = state_.flow_time;
    const Stopwatch watch;
    bool frame_due = false;
    if (is_seating()) {
        seating_step();
    } else if (rows_.empty()) {
        begin_loading();
        frame_due = stop();
        loading_step(0);
    } else {
        const std::int64_t step = ++state_.step - schedule_->pace().seating_steps;
        if (rig_.is_led_by_water() && step == schedule_->stops()[state_.next_stop - 1].step + 1) {
            flow_to(schedule_->stops()[state_.next_stop]);
        }
        loading_step(step);
        frame_due = step == schedule_->stops()[state_.next_stop].step && stop();
    }
    state_.mechanics_time += watch.seconds() - (state_.flow_time - flow_time_before);
    return frame_due;
}

void Simulation::seating_step() {
    const auto steps = static_cast<double>(schedule_->pace().seating_steps);
    const double risen = std::min(static_cast<double>(++state_.step) / (rising_share * steps), 1.0);
    const double share = risen * risen * (3 - 2 * risen);

    body_->deform(rig_.seated_undrained ? 1 : share, rig_.seated_undrained);
    if (rig_.seated_undrained) {
        const TimedRegion timed(state_.flow_time);
        coupling_->follow_seating(share);
    }
    body_->accelerate(
        {share * rig_.seated_pressure, share * (resolved_.test.outlet_pressure - rig_.balanced_pressure)});
    if (platen_stiffness_ > 0) {
        // The platen holds its force as one more damped mass, heavy enough to leave the stable step as it is.
        const double unbalanced = -share * (rig_.confinement_share + rig_.seating_force) - body_->reaction();
        const double drag = stepping_.seating.damping * std::copysign(unbalanced, state_.platen_step);
        state_.platen_step += (unbalanced - drag) / (8 * platen_stiffness_);
        body_->move_platen(state_.platen_step);
    }
    check_finite();
}

void Simulation::begin_loading() {
    body_->halt();
    body_->set_conditions(rig_.loading, stepping_.loading);
    if (coupling_) {
        const TimedRegion timed(state_.flow_time);
        coupling_->begin_loading(body_->bore_expansion());
    }
    loading_step(0, true);
    // The settlement under a held load counts from before that load.
    if (rig_.control != Control::held_load) {
        state_.seated_elongation = elongation_.read(body_->displacement());
        state_.seated_lateral_strain = lateral_strain_.read(body_->displacement());
        state_.seated_load_point = rig_.load_point.read(body_->displacement());
        state_.seated_aperture = aperture_.read(body_->displacement());
    }
}

void Simulation::loading_step(std::int64_t step, bool at_rest) {
    body_->deform(1, tight_);
    if (tight_) {
        const TimedRegion timed(state_.flow_time);
        coupling_->follow_solid();
    }
    const double time = schedule_->time(step);
    const Travel travel{resolved_.test.velocity, resolved_.test.ramp_time};
    const bool moving = rig_.control == Control::displacement && !at_rest;
    body_->accelerate(
        {pressure_at(time),
         rig_.control == Control::pumped
             ? coupling_->follow_bore(body_->bore_expansion()) - rig_.balanced_pressure
             : 0,
         moving ? rig_.direction * (travel.at(schedule_->time(step + 1)) - travel.at(time)) : 0});
    check_finite();
}

double Simulation::pressure_at(double time) const {
    return std::lerp(rig_.seated_pressure, rig_.final_pressure, time / schedule_->pace().duration);
}

void Simulation::flow_to(const Stop& stop) {
    const TimedRegion timed(state_.flow_time);
    coupling_->flow(schedule_->time(stop.step) - rows_[state_.last_flow_row].time);
    ++state_.flow_steps;
}

bool Simulation::stop() {
    const Stop& stop = schedule_->stops()[state_.next_stop++];
    const bool flows = stop.flow && coupling_;
    if (flows && !rig_.is_led_by_water()) {
        flow_to(stop);
    }
    Row& row = rows_.emplace_back(measure(stop.step));
    if (coupling_ && (flows || tight_ || stop.step == 0)) {
        const PoreFluid& fluid = coupling_->fluid();
        row.inflow = fluid.ledger().inflow;
        row.outflow = fluid.ledger().outflow;
        row.leak_off = fluid.ledger().leak_off;
        row.mean_pressure = fluid.mean_pressure();
        row.fluid_stored = resolved_.solver.flow_scheme == FlowScheme::steady ? 0 : fluid.stored();
        row.fluid_supplied = fluid.ledger().supplied;
        row.fluid_moved = fluid.ledger().moved;
    }
    if (flows) {
        interpolate_flow(std::span(rows_).subspan(state_.last_flow_row), !tight_);
        state_.last_flow_row = rows_.size() - 1;
    }
    return stop.frame;
}

Row Simulation::measure(std::int64_t step) const {
    const std::vector<Vec3>& displacement = body_->displacement();
    const double elongation = elongation_.read(displacement) - state_.seated_elongation;
    Row row;
    row.time = schedule_->time(step);
    if (rig_.control == Control::displacement) {
        row.displacement = Travel{resolved_.test.velocity, resolved_.test.ramp_time}.at(row.time);
        row.force = rig_.direction * (body_->reaction() + rig_.confinement_share);
    } else {
        row.displacement = rig_.load_point.read(displacement) - state_.seated_load_point;
        row.bore_pressure = rig_.control == Control::pumped ? coupling_->fluid().bore_pressure() : 0;
        row.force = rig_.loaded_area * (rig_.control == Control::pumped
                                            ? row.bore_pressure
                                            : pressure_at(row.time) + rig_.balanced_pressure);
    }
    row.aperture = aperture_.read(displacement) - state_.seated_aperture;
    row.axial_strain = elongation / rig_.height;
    row.lateral_strain = lateral_strain_.read(displacement) - state_.seated_lateral_strain;

    const WorkDone& work = body_->work();
    row.external_work = work.external;
    row.fluid_work = work.fluid;
    row.elastic_energy = body_->lattice().read({});
    row.kinetic_energy = body_->kinetic_energy();
    row.dissipated_energy = work.internal - row.elastic_energy;
    row.damping_work = work.damping;
    row.contact_work = work.contact;
    return row;
}

void Simulation::check_finite() const {
    if (const std::optional<Index> cell = body_->diverged_cell()) {
        const Vec3 place = 1e3 * mesh_.nodes[*cell];
        const std::int64_t loading_step = state_.step - schedule_->pace().seating_steps;
        throw Failure(
            "the motion is no longer finite at step {} ({}), first at node {}, ({:.4g}, {:.4g}, {:.4g}) mm.\n"
            "  Check the loads against the strength, or raise solver.steps.",
            state_.step,
            rows_.empty() ? "during the seating"
                          : fmt::format("time {:.6g} s", schedule_->time(loading_step)),
            *cell, place.x, place.y, place.z);
    }
}

Frame Simulation::frame() const {
    Frame frame;
    frame.time = rows_.back().time;
    frame.displacement = rows_.back().displacement;
    frame.crack_opening.resize(mesh_.tets.size() * facets_per_tet);
    frame.crack_slip.resize(frame.crack_opening.size());
    body_->lattice().read({.opening = frame.crack_opening.data(), .slip = frame.crack_slip.data()});
    frame.pressure.resize(mesh_.tets.size());
    if (coupling_) {
        std::ranges::copy(coupling_->fluid().pressure(), frame.pressure.begin());
    }
    frame.node_displacement = body_->displacement();
    return frame;
}

RunResult Simulation::result() const {
    RunSummary summary;
    summary.steps = state_.step;
    summary.flow_steps = state_.flow_steps;
    summary.facets = static_cast<std::int64_t>(mesh_.tets.size() * facets_per_tet);
    summary.debris_cells = static_cast<std::int64_t>(body_->debris_cells());
    summary.mechanics_time = state_.mechanics_time;
    summary.flow_time = state_.flow_time;
    summary.kinetic_energy_ratio = kinetic_energy_ratio(rows_);
    summary.energy_error = energy_error(rows_.back());
    summary.diameter = rig_.diameter;
    summary.height = rig_.height;
    summary.loaded_area = rig_.loaded_area;
    summary.flow_area = rig_.end_area;
    if (coupling_) {
        summary.intact_permeability = coupling_->intact_permeability();
        if (resolved_.solver.flow_scheme != FlowScheme::steady) {
            summary.mass_error = coupling_->fluid().mass_error();
        }
    }
    summary.warnings =
        find_warnings(resolved_, mesh_, summary, rows_, coupling_ ? coupling_->lowest_pressure() : 0);
    return {history_table(rows_, rig_.control == Control::pumped), summary};
}

void Simulation::archive(Archive& archive) {
    archive("simulation", state_);
    archive("rows", rows_);
    body_->archive(archive);
    if (coupling_) {
        coupling_->archive(archive);
    }
    set_conditions();
}

}  // namespace mldpm
