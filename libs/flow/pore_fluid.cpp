#include "flow/pore_fluid.h"

#include <utility>

#include "core/global.h"
#include "flow/steady_flow.h"
#include "lattice/archived_fields.h"
#include "lattice/tessellation.h"

namespace mldpm {

PoreFluid::PoreFluid(const Mesh& mesh, DualLattice dual, std::span<const Side> sides, const Options& options)
    : mesh_(&mesh),
      options_(options),
      tets_(mesh.tets.size()),
      material_(options.rock.of_tets(mesh)),
      conduits_(mesh, std::move(dual), sides),
      solver_(options.solver) {
    set_rock();
    const std::size_t places = conduits_.network().size();
    material_.resize(places);
    for (Field* field : {&volume_, &solid_volume_, &crack_volume_, &pressure_, &content_, &draining_,
                         &last_pressure_change_}) {
        field->resize(places);
    }
    if (has_bore()) {
        crack_volume_[tets_] = options.bore_volume;
    }
    cracked_area_.resize(places);
    if (options.rock.host().pores.crack_opening == CrackOpening::volume_conserving) {
        share_finder_.emplace(mesh);
        opening_shares_.resize(tets_, 1);
        room_.resize(tets_);
    }
    parallel_for(tets_, [&](std::size_t tet) { volume_[tet] = tet_volume(mesh, tet); });
}

void PoreFluid::set_rock() {
    const bool conserving = options_.rock.host().pores.crack_opening == CrackOpening::volume_conserving;
    conduits_.set_rock(options_.rock, std::span(material_).first(tets_),
                       {options_.matrix_factor, conserving});
}

double PoreFluid::flow_through_intact(double inlet_pressure, double outlet_pressure) {
    const auto solve_intact = [&] {
        conduits_.update(options_.fluid, pressure_);
        std::ranges::fill(conduits_.network().ground, 0);
        shift_pressure(solve(Field(tets_)));
    };
    std::ranges::fill(pressure_, 0);
    state_.ports = {.inlet_pressure = 1};
    if (conduits_.has_impermeable_parts()) {
        // Nothing fixes their pressure, so they get that of a uniform rock.
        conduits_.set_rock(Rock({}, {.permeability = 1}), std::vector<std::uint8_t>(tets_));
        solve_intact();
        set_rock();
    }
    solve_intact();
    const double discharge = state_.balance.outflow;

    for (double& pressure : pressure_) {
        pressure = std::lerp(outlet_pressure, inlet_pressure, pressure);
    }
    state_ = {.ports = {inlet_pressure, outlet_pressure}, .balance = {}};
    return discharge;
}

double PoreFluid::steady_conductance() {
    // Once the cracks connect, the water's own pressures are all but the steady ones.
    const double outlet = state_.ports.outlet_pressure, drop = state_.ports.inlet_pressure - outlet;
    Field guess(tets_);
    parallel_for(drop == 0 ? 0 : tets_, [&](std::size_t tet) {
        guess[tet] = std::clamp((pressure_[tet] - outlet) / drop, 0.0, 1.0);
    });
    return mldpm::steady_conductance(conduits_, solver_, std::move(guess));
}

void PoreFluid::conserve_volume() {
    if (share_finder_) {
        share_finder_->find(room_, crack_volume_, opening_shares_);
        parallel_for(mesh_->own_tets(), [&](std::size_t tet) { crack_volume_[tet] *= opening_shares_[tet]; });
    }
}

void PoreFluid::take_openings(const std::function<void(std::span<float>)>& fill) {
    HugeVector<float> openings(tets_ * facets_per_tet);
    fill(openings);
    parallel_for(opening_shares_.size(), [&](std::size_t tet) {
        for (float& opening : std::span(openings).subspan(tet * facets_per_tet, facets_per_tet)) {
            opening *= opening_shares_[tet];
        }
    });
    conduits_.set_cracks(openings);
}

double PoreFluid::crack_volume() const {
    return global_sum(mesh_->own_tets(), [&](std::size_t tet) { return crack_volume_[tet]; });
}

double PoreFluid::solid_volume_gain() const {
    return global_sum(mesh_->own_tets(), [&](std::size_t tet) { return solid_volume_[tet]; });
}

double PoreFluid::storage(std::size_t tet) const {
    return volume_[tet] / pores(tet).biot_modulus + crack_volume_[tet] / options_.fluid.bulk_modulus;
}

double PoreFluid::split_storage(std::size_t tet) const {
    const double b = pores(tet).biot_coefficient;
    const double bulk_modulus = options_.rock.materials()[material_[tet]].solid.normal_modulus / 3;
    return options_.split ? b * b / bulk_modulus * volume_[tet] + state_.crack_compliance * cracked_area_[tet]
                          : 0;
}

double PoreFluid::content_now(std::size_t tet) const {
    return pores(tet).biot_coefficient * solid_volume_[tet] + crack_volume_[tet] +
           storage(tet) * pressure_[tet];
}

double PoreFluid::total_content() const {
    return global_sum(own_places(), [&](std::size_t tet) { return content_now(tet); });
}

double PoreFluid::pressure_beyond(const Port& port) const {
    return port.side == Side::inlet ? state_.ports.inlet_pressure : state_.ports.outlet_pressure;
}

void PoreFluid::fill(double pressure) {
    parallel_for(own_places(),
                 [&](std::size_t tet) { content_[tet] = volume_[tet] * pressure / pores(tet).biot_modulus; });
}

void PoreFluid::keep_content(std::size_t place) {
    // Every step of an undrained test comes here, so the storage's two fractions are put over one
    // denominator.
    const Pores& own = pores(place);
    const double water_modulus = options_.fluid.bulk_modulus;
    const double surplus =
        content_[place] - own.biot_coefficient * solid_volume_[place] - crack_volume_[place];
    pressure_[place] = surplus * own.biot_modulus * water_modulus /
                       (volume_[place] * water_modulus + crack_volume_[place] * own.biot_modulus);
}

void PoreFluid::respond_undrained() {
    parallel_for(own_places(), [&](std::size_t place) { keep_content(place); });
    update_ghosts(conduits_.network().map, pressure_);
}

void PoreFluid::expand_bore(double expansion) {
    crack_volume_[tets_] = options_.bore_volume + expansion;
    keep_content(tets_);
    pressure_[tets_] = at_bore(pressure_);
}

Field PoreFluid::solve(Field surplus, Attempt attempt) {
    Network& network = conduits_.network();
    const double inner_power = global_sum(network.own(), [&](std::size_t tet) {
        const double in_storage = surplus[tet] == 0 ? 0 : surplus[tet] * surplus[tet] / network.ground[tet];
        surplus[tet] -= network.link_flow(tet, pressure_);
        return in_storage + network.sum_over_links(tet, [&](Index other, double conductance) {
            const double drop = pressure_[tet] - pressure_[other];
            return conductance * drop * drop / 2;
        });
    });
    double port_power = 0;
    for (const Port& port : conduits_.ports()) {
        const double drop = pressure_beyond(port) - pressure_[port.tet];
        network.ground[port.tet] += port.conductance;
        surplus[port.tet] += port.conductance * drop;
        port_power += port.conductance * drop * drop;
    }
    if (conduits_.has_impermeable_parts()) {
        ground_floating_parts(network);
    }
    return solver_.solve(network, std::move(surplus), inner_power + sum_over_ranks(port_power),
                         std::move(attempt));
}

void PoreFluid::shift_pressure(const Field& change) {
    // The drop across a wide crack can be below the last digit of the pressure, but not of its change.
    const Network& network = conduits_.network();
    parallel_for(network.own(), [&](std::size_t tet) {
        draining_[tet] = network.link_flow(tet, pressure_) + network.link_flow(tet, change);
    });
    double inflow = 0, outflow = 0;
    for (const Port& port : conduits_.ports()) {
        const double leaving =
            port.conductance * (pressure_[port.tet] - pressure_beyond(port) + change[port.tet]);
        draining_[port.tet] += leaving;
        inflow -= port.side == Side::inlet ? leaving : 0;
        outflow += port.side == Side::outlet ? leaving : 0;
    }
    FluidBalance& balance = state_.balance;
    balance.inflow = (has_bore() ? state_.ports.flow_rate : 0) + sum_over_ranks(inflow);
    balance.outflow = sum_over_ranks(outflow);
    balance.leak_off = has_bore() ? at_bore(draining_) : 0;
    parallel_for(network.size(), [&](std::size_t tet) { pressure_[tet] += change[tet]; });
}

template <typename Find>
Field PoreFluid::with_own_densities(const Find& find_change) {
    // Water passes this at once, and a gas in a few passes.
    constexpr double tolerance = 1e-3;
    constexpr int most_passes = 20;
    Field assumed = pressure_, change;
    for (int pass = 0, strayed = 1; pass < most_passes && strayed > 0; ++pass) {
        // Where the last step needed a second pass, so will this one, and its first need not be exact.
        const bool is_rough = pass == 0 && state_.densities_change;
        conduits_.update(options_.fluid, assumed);
        change = find_change(Attempt{is_rough, std::move(change)});
        strayed = global_sum(assumed.size(), [&](std::size_t place) {
            const double found = pressure_[place] + change[place];
            const double error = std::abs(found - std::exchange(assumed[place], found));
            return error > tolerance * (options_.fluid.bulk_modulus + std::abs(found)) ? 1 : 0;
        });
        if (pass == 0) {
            state_.densities_change = strayed > 0;
        }
        strayed += is_rough ? 1 : 0;
    }
    return change;
}

void PoreFluid::settle() {
    shift_pressure(with_own_densities([&](Attempt attempt) {
        std::ranges::fill(conduits_.network().ground, 0);
        return solve(Field(pressure_.size()), std::move(attempt));
    }));
}

void PoreFluid::begin(const PortValues& ports) {
    parallel_for(own_places(), [&](std::size_t tet) { content_[tet] = content_now(tet); });
    state_ = {ports, total_content(), {}};
    conduits_.update(options_.fluid, pressure_);
    shift_pressure(Field(pressure_.size()));
}

void PoreFluid::set_ports(const PortValues& ports) {
    state_.ports = ports;
    if (has_bore()) {
        state_.balance.inflow = ports.flow_rate;  // the pump has its new rate from the step's start
    }
}

Field PoreFluid::pressure_change(double time_step, double theta, Attempt attempt) {
    Field surplus(volume_.size());
    parallel_for(own_places(), [&](std::size_t tet) {
        conduits_.network().ground[tet] = (storage(tet) + split_storage(tet)) / (theta * time_step);
        surplus[tet] =
            ((content_[tet] - content_now(tet)) / time_step - (1 - theta) * draining_[tet]) / theta;
    });
    if (has_bore()) {
        surplus[tets_] += state_.ports.flow_rate / theta;
    }
    return solve(std::move(surplus), std::move(attempt));
}

bool PoreFluid::is_too_quick(const Field& change, double time_step) const {
    const Network& network = conduits_.network();
    Field leaving(change.size());
    parallel_for(network.own(), [&](std::size_t tet) { leaving[tet] = network.link_flow(tet, change); });
    for (const Port& port : conduits_.ports()) {
        leaving[port.tet] += port.conductance * change[port.tet];
    }
    // The pattern's rate of decay is the ratio of the two sums, a Rayleigh quotient. A mode is multiplied by
    // (2 - rate * step) / (2 + rate * step) in each step.
    return global_sum(network.own(), [&](std::size_t tet) {
               return leaving[tet] *
                      (time_step * leaving[tet] / (storage(tet) + split_storage(tet)) - 2 * change[tet]);
           }) > 0;
}

void PoreFluid::stabilise(Field& change, double time_step, double theta) {
    const auto overlap = [&](const Field& field) {
        return global_sum(mesh_->own_tets(), [&](std::size_t tet) {
            return volume_[tet] * field[tet] * last_pressure_change_[tet];
        });
    };
    const double last_size = overlap(last_pressure_change_);
    const double volume = global_sum(mesh_->own_tets(), [&](std::size_t tet) { return volume_[tet]; });
    // The solid's vibration also turns the change to and fro, but by too little to move the discharge or a
    // crack.
    const double drop = std::abs(state_.ports.inlet_pressure - state_.ports.outlet_pressure);
    const double noise = 1e-4 * std::max(drop, options_.rock.host().solid.tensile_strength);
    const double swing = -overlap(change);
    state_.swings = swing > std::max(last_size, volume * noise * noise) ? state_.swings + 1 : 0;
    if (state_.swings >= 2) {
        // The first guess is how far a crack across the intact specimen would open.
        const double least = std::cbrt(volume) / options_.rock.host().solid.normal_modulus;
        const double before = state_.crack_compliance;
        for (int tries = 0; tries < 8 && -overlap(change) > last_size / 2; ++tries) {
            state_.crack_compliance = std::max(4 * state_.crack_compliance, least);
            change = pressure_change(time_step, theta);
        }
        // If that has not halved the swing, the cracks are not its cause, and the term would only freeze the
        // pressure in those that open later.
        if (-overlap(change) > swing / 2) {
            state_.crack_compliance = before;
            change = pressure_change(time_step, theta);
        }
        state_.swings = 1;
    }
    last_pressure_change_ = change;
}

void PoreFluid::advance(double time_step) {
    if (options_.scheme == FlowScheme::steady) {
        settle();
        return;
    }
    const FluidBalance before = state_.balance;
    double theta = options_.scheme == FlowScheme::crank_nicolson ? 0.5 : 1;
    const auto find_change = [&](Attempt attempt) {
        return pressure_change(time_step, theta, std::move(attempt));
    };
    Field change = with_own_densities(find_change);
    if (theta < 1 && is_too_quick(change, time_step)) {
        theta = 1;
        change = with_own_densities(find_change);
    }
    if (options_.split) {
        stabilise(change, time_step, theta);
    }
    shift_pressure(change);

    // The split's term stands in for the swelling that the solid has yet to answer this change with.
    // It stays in the content, so the next step takes it back.
    const double shifted = global_sum(own_places(), [&](std::size_t tet) {
        const double old = content_[tet];
        content_[tet] = content_now(tet) + split_storage(tet) * change[tet];
        return std::abs(content_[tet] - old);
    });
    FluidBalance& balance = state_.balance;
    const double entered = time_step * std::lerp(before.inflow, balance.inflow, theta);
    const double left = time_step * std::lerp(before.outflow, balance.outflow, theta);
    balance.supplied += entered - left;
    balance.moved += (std::abs(entered) + std::abs(left) + shifted) / 2;
}

double PoreFluid::mean_pressure() const {
    return global_sum(own_places(), [&](std::size_t tet) { return volume_[tet] * pressure_[tet]; }) /
           global_sum(own_places(), [&](std::size_t tet) { return volume_[tet]; });
}

double PoreFluid::lowest_pressure(double ceiling) const {
    const Mesh& mesh = *mesh_;
    if (global_minimum(mesh.own_tets(), [&](std::size_t tet) { return pressure_[tet]; }).value >= ceiling) {
        return ceiling;
    }
    // There are several tetrahedra to a cell, and they cannot all keep their volume. So before any water has
    // moved, the pressures of intact ones scatter widely, and only their mean around a node is the rock's.
    std::vector<double> weighted(mesh.nodes.size()), weight(mesh.nodes.size());
    for (std::size_t tet = 0; tet < tets_; ++tet) {
        for (const Index node : mesh.tets[tet]) {
            weighted[node] += volume_[tet] * pressure_[tet];
            weight[node] += volume_[tet];
        }
    }
    const auto around = [&](std::size_t node) { return weighted[node] / weight[node]; };
    const auto in_crack = [&](std::size_t tet) { return crack_volume_[tet] > 0 ? pressure_[tet] : ceiling; };
    const double lowest = global_minimum(mesh.own_tets(), in_crack).value;
    return std::min({ceiling, lowest, global_minimum(mesh.own_nodes(), around).value});
}

double PoreFluid::mass_error() const {
    // If next to nothing has moved, the remainder is the rounding of what is held.
    const double held = global_sum(own_places(), [&](std::size_t tet) {
        return crack_volume_[tet] + storage(tet) * std::abs(pressure_[tet]);
    });
    const double scale = std::max(state_.balance.moved, 1e-9 * held);
    return scale > 0 ? std::abs(stored() - state_.balance.supplied) / scale : 0;
}

void PoreFluid::archive(Archive& archive) {
    const auto by_place = [&](const std::string& name, Field& field) {
        archive_by_tet(archive, name, *mesh_, field);
        if (has_bore()) {
            field[tets_] = at_bore(field);
            archive("bore_" + name, field[tets_]);
        }
    };
    archive("fluid", state_);
    by_place("pressure", pressure_);
    by_place("content", content_);
    by_place("last_pressure_change", last_pressure_change_);
    by_place("draining", draining_);
    by_place("solid_volume", solid_volume_);
    by_place("crack_volume", crack_volume_);
    if (share_finder_) {
        archive_by_tet(archive, "opening_shares", *mesh_, opening_shares_);
    }
    Network& solved = solver_.state(conduits_.network());
    by_place("solver_ground", solved.ground);
    archive_by_tet(archive, "solver_conductances", *mesh_, solved.conductances);
    conduits_.mirror_bore_links(solved);
    update_ghosts(solved.map, pressure_);
}

}  // namespace mldpm
