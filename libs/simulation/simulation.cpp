#include "simulation/simulation.h"

#include <algorithm>

#include "core/error.h"
#include "core/stopwatch.h"
#include "lattice/tessellation.h"
#include "simulation/checks.h"
#include "simulation/fine_zone.h"
#include "simulation/fracture.h"
#include "simulation/lattice_elasticity.h"

namespace mldpm {

Simulation::Simulation(Case resolved, const Mesh& mesh, DualLattice dual)
    : Simulation(std::move(resolved), mesh, std::move(dual), find_edges(mesh)) {}

Simulation::Simulation(Case resolved, const Mesh& mesh, DualLattice dual, Edges edges)
    : resolved_(std::move(resolved)),
      mesh_(mesh),
      exterior_(mesh, dual),
      rock_(rock_of(resolved_, mesh, edges)),
      rig_(make_rig(resolved_, exterior_, rock_)) {
    check_limits(resolved_, rig_, mesh);
    {
        // This needs a lattice of its own, which is gone before the test's is made.
        const std::vector<Elasticity> unaided = measure_lattice(rock_, exterior_, edges);
        FacetLattice lattice(mesh, edges, rock_, resolved_.solver.kinematics, resolved_.solver.facet_law);
        stepping_ = find_stepping(resolved_, rig_, edges, lattice);
        if (!unaided.empty()) {
            lattice.add_strain(unaided, resolved_.solver.is_damped());
        }
        if (resolved_.solver.law_tolerance > 0) {
            lattice.make_lazy(resolved_.solver.law_tolerance);
        }
        std::optional<CellContacts> contacts;
        if (lattice.is_corotational()) {
            contacts.emplace(mesh, edges, rock_, std::move(stepping_.contact_springs));
        }
        body_ = std::make_unique<Body>(mesh, std::move(lattice), stepping_.springs,
                                       DebrisFinder(mesh, edges, resolved_.grains.min_diameter),
                                       std::move(contacts));
        edges = {};  // to make room for the water
    }
    controller_ =
        std::make_unique<Controller>(resolved_, rig_, stepping_.sizes, count_tets(mesh) * facets_per_tet);
    {
        const TimedRegion timed(state_.flow_time);
        permeameter_ = std::make_unique<Permeameter>(resolved_, rig_, exterior_, rock_, dual);
        if (resolved_.test.drainage != Drainage::dry) {
            coupling_ = std::make_unique<Coupling>(resolved_, rig_, exterior_, rock_, std::move(dual),
                                                   permeameter_->matrix_factor(), *body_);
        }
    }
    set_conditions();
}

bool Simulation::step() {
    const Stopwatch watch;
    const double flow_time_before = state_.flow_time;
    if (controller_->leg_is_over()) {
        begin_next_leg();
    }
    controller_->advance();
    ++state_.steps;
    // Where water drives the test, it flows first, and the solid has until the next row to settle.
    const bool led_by_water = rig_.is_led_by_water() && state_.seated;
    if (led_by_water && state_.fluid_time < controller_->next_stop_time()) {
        flow(controller_->next_stop_time(), controller_->ports(true));
        if (rig_.has_bore()) {
            controller_->follow_cracks(coupling_->fluid().change_in_cracks(),
                                       kinetic_energy_ratio(rows().back()));
        }
    }

    deform();
    load();
    move();
    const std::optional<Stop> stop = controller_->take_stop();
    if (stop && stop->flow && !led_by_water) {
        flow(controller_->time(), controller_->ports(false));
    }
    if (stop && stop->row) {
        record(stop->flow);
        if (stop->frame || controller_->leg_is_over() ||
            (stop->flow && permeameter_->wants_every_flow_step())) {
            measure_permeability();
        }
        controller_->follow_peak(history_);
    }

    state_.mechanics_time += watch.seconds() - (state_.flow_time - flow_time_before);
    return stop && stop->frame;
}

void Simulation::begin_next_leg() {
    if (!state_.seated) {
        end_seating();
    } else if (coupling_) {
        coupling_->charge_reservoirs(rig_.stages[controller_->leg().course.last_stage() + 1]);
    }
    controller_->begin_next_leg(history_, permeameter_->latest());
    body_->change_time_step(time_step());
    move();
}

void Simulation::end_seating() {
    state_.seated = true;
    body_->halt();
    set_conditions();
    if (coupling_) {
        const TimedRegion timed(state_.flow_time);
        coupling_->end_seating();
        coupling_->charge_reservoirs(rig_.stages[1]);
    }
    // One step at rest finds the forces on the closed grips, and a second lets the leg start from them.
    deform();
    load();
    // The settlement under a held load counts from before that load.
    if (!rig_.has(trait::held_load)) {
        history_.zero_gauges(body_->displacement());
    }
    record(true);
    measure_permeability();
    deform();
    load();
}

void Simulation::set_conditions() {
    Dynamics dynamics = state_.seated ? stepping_.loading : stepping_.seating;
    dynamics.time_step = state_.seated ? time_step() : dynamics.time_step;
    body_->set_conditions(rig_.boundary(state_.seated), std::move(dynamics));
}

double Simulation::time_step() const {
    if (resolved_.solver.inertia == Inertia::quasi_static) {
        return stepping_.loading.time_step;
    }
    const Pace pace =
        controller_->is_seating() ? controller_->first_pace() : controller_->leg().schedule.pace();
    return pace.duration / static_cast<double>(pace.steps);
}

void Simulation::deform() {
    const bool tight = coupling_ && coupling_->is_tight();
    const double share = controller_->seated_share();
    body_->deform(tight ? 1 : share, tight);
    if (tight) {
        const TimedRegion timed(state_.flow_time);
        coupling_->follow_solid(share);
    }
}

void Simulation::load() {
    ByActuator pressures{};
    for (std::size_t k = 0; k < rig_.pressures.size(); ++k) {
        const std::string& name = rig_.pressures[k].name;
        pressures[k] =
            name == actuator::bore && state_.seated
                ? coupling_->follow_bore()
                : controller_->seated_share() * (controller_->setpoint(name) - borne_by_rams(name));
    }
    body_->load(pressures);
    check_finite();
}

double Simulation::borne_by_rams(std::string_view pressure) const {
    const bool has_rams = std::ranges::count(rig_.rams, pressure, &Ram::pressure) > 0;
    return has_rams
               ? std::max(controller_->setpoint(pressure) - controller_->setpoint(actuator::confinement), 0.0)
               : 0;
}

void Simulation::move() {
    for (const Ram& ram : rig_.rams) {
        const std::size_t support = rig_.support_index(ram.support);
        const double force = controller_->seated_share() * borne_by_rams(ram.pressure) * ram.area;
        const Servo servo{Servo::mass_per_stiffness * stepping_.support_stiffness[support]};
        // A ram that has lost touch with the specimen stops, and does not coast away from it.
        const double last = body_->resistance(support) > 0 ? body_->next_step(support)
                                                           : std::max(body_->next_step(support), 0.0);
        body_->move(support, servo.next_step(last, force - body_->resistance(support)));
    }
    if (!rig_.moving_end) {
        controller_->drive_end({});
        return;
    }
    const std::size_t end = rig_.support_index(rig_.moving_end->support);
    const double servo_mass =
        Servo::mass_per_stiffness * stepping_.support_stiffness[end] + body_->carried_inertia(end);
    body_->move(end, controller_->drive_end({body_->resistance(end), servo_mass}));
}

void Simulation::flow(double time, const PortValues& ports) {
    if (coupling_) {
        const TimedRegion timed(state_.flow_time);
        coupling_->flow(time - state_.fluid_time, ports);
        ++state_.flow_steps;
    }
    state_.fluid_time = time;
}

void Simulation::record(bool after_flow) {
    const PortValues ports = controller_->ports(false);
    Row row{.time = controller_->time(),
            .stage = static_cast<double>(std::max<std::size_t>(controller_->stage(), 1)),
            .effective_confinement = controller_->setpoint(actuator::confinement),
            .intermediate_confinement = controller_->setpoint(actuator::intermediate)};
    if (coupling_) {
        row.inlet_pressure = ports.pressure[Side::inlet];
        row.outlet_pressure = row.back_pressure = ports.pressure[Side::outlet];
        row.is_pulse = rig_.stages[static_cast<std::size_t>(row.stage)].is_pulse ? 1 : 0;
        if (after_flow || coupling_->is_tight()) {
            coupling_->measure(row);
        }
    }
    if (rig_.moving_end) {
        row.displacement = controller_->displacement();
        row.force = controller_->test_force(body_->reaction(rig_.support_index(rig_.moving_end->support)));
    } else {
        row.displacement = history_.load_point(body_->displacement());
        row.force = rig_.loaded_area * (rig_.has_bore() ? row.bore_pressure
                                                        : controller_->setpoint(rig_.main_pressure) +
                                                              rig_.balanced_pressure(ports.pressure));
    }

    const WorkDone& work = body_->work();
    row.external_work = work.external;
    row.fluid_work = work.fluid;
    const double in_facets = body_->lattice().elastic_energy(), in_cells = body_->lattice().added_energy();
    row.elastic_energy = in_facets + in_cells;
    row.kinetic_energy = body_->kinetic_energy();
    row.dissipated_energy = work.internal - work.added - in_facets;
    // The added strain lags by a few steps, which is one more damping of the solver's.
    row.damping_work = work.damping + work.added - in_cells;
    row.contact_work = work.contact;

    inspect(row);
    if (rock_.first_joint) {
        measure_joint(row);
    }
    if (rig_.has_bore()) {
        measure_fracture(row);
    }
    history_.add(row, body_->displacement());
    if (coupling_ && after_flow) {
        history_.interpolate_flow(coupling_->is_tight());
    }
}

void Simulation::measure_permeability() {
    const TimedRegion timed(state_.flow_time);
    permeameter_->measure(rows().size() - 1, *body_, coupling_.get());
}

void Simulation::inspect(Row& row) const {
    const std::vector<Vec3>& displacement = body_->displacement();
    row.volume_gain = exterior_.volume_gain(displacement, resolved_.solver.kinematics);
    row.lean = std::atan(std::hypot(lean_[0].read(displacement), lean_[1].read(displacement)));
    row.debris_share = static_cast<double>(body_->debris_cells()) / static_cast<double>(count_nodes(mesh_));
    row.contacts = static_cast<double>(body_->touching_pairs());
    row.gauge_is_loose = rig_.gauges.front().gauge.rests_on(body_->debris()) ? 1 : 0;
    row.flow_is_stabilised = coupling_ && coupling_->fluid().is_stabilised() ? 1 : 0;
}

void Simulation::measure_joint(Row& row) {
    const JointMeans now = body_->lattice().read_joint(rock_.first_joint.value());
    if (rows().empty()) {
        state_.seated_joint = now;
    }
    row.joint_slip = now.slip - state_.seated_joint.slip;
    row.joint_dilation = now.opening - state_.seated_joint.opening;
    row.joint_shear_stress = now.shear_stress;
    row.joint_normal_stress = now.normal_stress;
    row.joint_hydraulic_aperture = now.hydraulic_aperture;
}

void Simulation::measure_fracture(Row& row) const {
    const Fracture now = find_fracture(mesh_, rock_, coupling_->fluid().storage(),
                                       {rig_.axis, resolved_.specimen.bore_diameter});
    // A crack that closes is still there.
    const bool is_longest = rows().empty() || now.length >= rows().back().fracture_length;
    row.fracture_length = is_longest ? now.length : rows().back().fracture_length;
    row.fracture_azimuth = is_longest ? now.azimuth : rows().back().fracture_azimuth;
}

const Row& Simulation::row_of_peak() const {
    const Row& highest = rows()[history_.peak().row];
    // A plane slides on at its peak stress while the steps grow, so its peak is where that begins.
    return rig_.planes.empty() ? highest : *std::ranges::find_if(rows(), [&](const Row& row) {
        return &row == &highest || row.force >= (1 - peak_band) * highest.force;
    });
}

void Simulation::check_finite() const {
    if (const std::optional<Vec3> cell = body_->diverged_cell()) {
        const Vec3 place = 1e3 * *cell;
        throw Failure(
            "the motion is no longer finite at step {} ({}), first at the node at ({:.4g}, {:.4g}, {:.4g}) "
            "mm.\n"
            "  Check the loads against the strength, or raise solver.steps.",
            state_.steps,
            state_.seated ? fmt::format("time {:.6g} s", controller_->time()) : "during the seating", place.x,
            place.y, place.z);
    }
}

Frame Simulation::frame() const {
    Frame frame;
    frame.time = rows().back().time;
    frame.displacement = rows().back().displacement;
    frame.stage = static_cast<std::int64_t>(rows().back().stage);
    frame.crack_opening.resize(mesh_.tets.size() * facets_per_tet);
    frame.crack_slip.resize(frame.crack_opening.size());
    body_->lattice().read({.opening = frame.crack_opening.data(), .slip = frame.crack_slip.data()});
    frame.pressure.resize(mesh_.tets.size());
    if (coupling_) {
        std::ranges::copy(coupling_->fluid().pressure(), frame.pressure.begin());
        std::ranges::copy(coupling_->fluid().storage().opening_shares(),
                          std::back_inserter(frame.opening_share));
    }
    frame.node_displacement = body_->displacement();
    frame.node_rotation = body_->rotation();
    if (rock_.is_stress_sensitive()) {
        frame.mean_stress = body_->lattice().mean_stresses();
    }
    return frame;
}

Case Simulation::resolved() const {
    Case used = resolved_;
    if (auto& samples = used.test.sample_at; samples && used.test.default_samples) {
        std::erase_if(*samples, [&](double sample) {
            return sample > (1 + 1e-6) * controller_->furthest_displacement();
        });
        samples = samples->empty() ? std::nullopt : samples;
    }
    return used;
}

RunResult Simulation::result() const {
    RunSummary summary;
    summary.steps = state_.steps;
    summary.flow_steps = state_.flow_steps;
    summary.facets = static_cast<std::int64_t>(count_tets(mesh_) * facets_per_tet);
    summary.debris_cells = static_cast<std::int64_t>(body_->debris_cells());
    summary.mechanics_time = state_.mechanics_time;
    summary.flow_time = state_.flow_time;
    summary.kinetic_energy_ratio = kinetic_energy_ratio(row_of_peak());
    summary.energy_error = energy_error(rows());
    summary.diameter = rig_.diameter;
    summary.height = rig_.height;
    summary.loaded_area = rig_.loaded_area;
    summary.flow_area = rig_.end_area;
    summary.crack_area = rig_.crack_area;
    summary.traits = rig_.traits;
    summary.shape_note = rig_.shape_note;
    summary.physics_revision = physics_revision;
    summary.instruction_set = kernel::instruction_set();
    std::ranges::transform(rig_.gauges, std::back_inserter(summary.gauges), &NamedGauge::name);
    summary.intact_permeability = permeameter_->intact_permeability();
    summary.matrix_factor = permeameter_->matrix_factor();
    if (coupling_ && resolved_.solver.flow_scheme != FlowScheme::steady) {
        summary.mass_error = coupling_->fluid().mass_error();
    }
    summary.warnings =
        find_warnings({resolved_, rig_, summary, history_, controller_->shortfall(), count_nodes(mesh_)});
    if (!mesh_.scale.empty()) {
        std::ranges::move(grading_warnings(resolved_, rig_.material.solid, mesh_, frame()),
                          std::back_inserter(summary.warnings));
    }
    return {history_.table(), summary, permeameter_->table()};
}

void Simulation::archive(Archive& archive) {
    archive("simulation", state_);
    controller_->archive(archive);
    history_.archive(archive);
    permeameter_->archive(archive);
    set_conditions();
    body_->archive(archive);
    if (coupling_) {
        coupling_->archive(archive);
    }
}

}  // namespace mldpm
