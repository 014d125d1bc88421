#include "simulation/history.h"

#include <algorithm>

namespace mldpm {
namespace {

/// The gauges that every rig has. Their columns come early, and those of any others last.
constexpr std::size_t usual_gauges = 3;

std::vector<double> column_of(std::span<const Row> rows, double Row::*member) {
    std::vector<double> values(rows.size());
    std::ranges::transform(rows, values.begin(), member);
    return values;
}

}  // namespace

void History::zero_gauges(std::span<const Vec3> displacement) {
    for (std::size_t k = 0; k < rig_.gauges.size(); ++k) {
        zeros_[k] = rig_.gauges[k].gauge.read(displacement);
    }
    zeros_.back() = rig_.load_point.read(displacement);
}

double History::load_point(std::span<const Vec3> displacement) const {
    return rig_.load_point.read(displacement) - zeros_.back();
}

void History::add(const Row& row, std::span<const Vec3> displacement) {
    rows_.push_back(row);
    for (std::size_t k = 0; k < rig_.gauges.size(); ++k) {
        readings_.push_back(rig_.gauges[k].gauge.read(displacement) - zeros_[k]);
    }
}

void History::interpolate_flow(bool pressure_is_known) {
    const Row& first = rows_[last_flow_];
    const Row& last = rows_.back();
    std::vector states{&Row::mean_pressure, &Row::crack_volume, &Row::solid_volume_gain};
    if (rig_.has(trait::reservoirs)) {
        states.insert(states.end(), {&Row::inlet_pressure, &Row::outlet_pressure});
    }
    for (std::size_t k = last_flow_ + 1; k + 1 < rows_.size(); ++k) {
        Row& row = rows_[k];
        const double part = (row.time - first.time) / (last.time - first.time);
        for (const auto rate : {&Row::inflow, &Row::outflow}) {
            row.*rate = interpolate_rate(first.*rate, last.*rate, part);
        }
        for (const auto volume : {&Row::fluid_stored, &Row::fluid_supplied, &Row::fluid_moved}) {
            row.*volume = std::lerp(first.*volume, last.*volume, part);
        }
        for (const auto state : states) {
            row.*state = pressure_is_known ? row.*state : std::lerp(first.*state, last.*state, part);
        }
        row.flow_interpolated = 1;
    }
    last_flow_ = rows_.size() - 1;
}

bool History::is_true_triaxial() const {
    return std::ranges::count(rig_.pressures, actuator::intermediate, &PressureActuator::name) > 0;
}

Peak History::peak() const {
    std::vector<double> stress = column_of(rows_, &Row::force);
    for (double& value : stress) {
        value /= rig_.loaded_area;
    }
    return find_peak({{{"displacement", "m", column_of(rows_, &Row::displacement)},
                       {"stress", "Pa", std::move(stress)},
                       {"effective_confinement", "Pa", column_of(rows_, &Row::effective_confinement)},
                       {"intermediate_confinement", "Pa",
                        is_true_triaxial() ? column_of(rows_, &Row::intermediate_confinement)
                                           : std::vector<double>(rows_.size())}}});
}

std::optional<std::size_t> History::row_of_breakage() const {
    if (!rig_.breakage) {
        return std::nullopt;
    }
    const Breakage& breakage = *rig_.breakage;
    double largest = 0, furthest = 0, last_whole = 0;
    for (std::size_t k = 0; k < rows_.size(); ++k) {
        const Row& row = rows_[k];
        // Unloading is no breakage.
        const bool looks_broken = row.displacement > furthest && row.force < breakage.force_share * largest &&
                                  reading(breakage.gauge, k) >= breakage.opening;
        if (looks_broken && row.displacement - last_whole >= breakage.travel) {
            return k;
        }
        largest = std::max(largest, row.force);
        furthest = std::max(furthest, row.displacement);
        last_whole = looks_broken ? last_whole : furthest;
    }
    return std::nullopt;
}

double History::reading(std::string_view gauge, std::size_t row) const {
    const auto column = std::ranges::find(rig_.gauges, gauge, &NamedGauge::name) - rig_.gauges.begin();
    return readings_.at(row * rig_.gauges.size() + column);
}

Table History::table() const {
    Table table;
    const auto add = [&](const char* name, const char* units, double Row::*member) {
        table.columns.push_back({name, units, column_of(rows_, member)});
    };
    const auto add_gauges = [&](std::size_t first, std::size_t end) {
        for (std::size_t k = first; k < end; ++k) {
            Column& column =
                table.columns.emplace_back(Column{rig_.gauges[k].name, rig_.gauges[k].units, {}});
            for (std::size_t row = 0; row < rows_.size(); ++row) {
                column.values.push_back(readings_[row * rig_.gauges.size() + k]);
            }
        }
    };
    // The manual gives this order, so a new column goes at the end.
    add("time", "s", &Row::time);
    add("displacement", "m", &Row::displacement);
    add("force", "N", &Row::force);
    add_gauges(0, usual_gauges);
    add("inflow", "m3/s", &Row::inflow);
    add("outflow", "m3/s", &Row::outflow);
    add("mean_pressure", "Pa", &Row::mean_pressure);
    if (rig_.has_bore()) {
        add("bore_pressure", "Pa", &Row::bore_pressure);
        add("leak_off", "m3/s", &Row::leak_off);
    }
    add("external_work", "J", &Row::external_work);
    add("fluid_work", "J", &Row::fluid_work);
    add("elastic_energy", "J", &Row::elastic_energy);
    add("kinetic_energy", "J", &Row::kinetic_energy);
    add("dissipated_energy", "J", &Row::dissipated_energy);
    add("damping_work", "J", &Row::damping_work);
    add("contact_work", "J", &Row::contact_work);
    add("fluid_stored", "m3", &Row::fluid_stored);
    add("fluid_supplied", "m3", &Row::fluid_supplied);
    add("fluid_moved", "m3", &Row::fluid_moved);
    add("stage", "", &Row::stage);
    add("effective_confinement", "Pa", &Row::effective_confinement);
    if (is_true_triaxial()) {
        add("intermediate_confinement", "Pa", &Row::intermediate_confinement);
    }
    add("inlet_pressure", "Pa", &Row::inlet_pressure);
    add("outlet_pressure", "Pa", &Row::outlet_pressure);
    add_gauges(usual_gauges, rig_.gauges.size());
    add("volume_gain", "m3", &Row::volume_gain);
    add("crack_volume", "m3", &Row::crack_volume);
    add("solid_volume_gain", "m3", &Row::solid_volume_gain);
    add("lean", "rad", &Row::lean);
    add("debris_share", "", &Row::debris_share);
    add("contacts", "", &Row::contacts);
    add("gauge_is_loose", "", &Row::gauge_is_loose);
    add("flow_is_stabilised", "", &Row::flow_is_stabilised);
    add("flow_interpolated", "", &Row::flow_interpolated);
    if (rig_.has_joint) {
        add("joint_slip", "m", &Row::joint_slip);
        add("joint_dilation", "m", &Row::joint_dilation);
        add("joint_shear_stress", "Pa", &Row::joint_shear_stress);
        add("joint_normal_stress", "Pa", &Row::joint_normal_stress);
        add("joint_hydraulic_aperture", "m", &Row::joint_hydraulic_aperture);
    }
    if (rig_.has(trait::reservoirs)) {
        add("back_pressure", "Pa", &Row::back_pressure);
        add("is_pulse", "", &Row::is_pulse);
    }
    if (rig_.has_bore()) {
        add("fracture_length", "m", &Row::fracture_length);
        add("fracture_azimuth", "rad", &Row::fracture_azimuth);
    }
    return table;
}

void History::archive(Archive& archive) {
    archive("last_flow_row", last_flow_);
    archive("gauge_zeros", zeros_);
    archive("rows", rows_);
    archive("gauge_readings", readings_);
}

double kinetic_energy_ratio(const Row& row) {
    return row.elastic_energy > 0 ? row.kinetic_energy / row.elastic_energy : 0;
}

double energy_error(std::span<const Row> rows) {
    const Row& row = rows.back();
    const double remainder = row.external_work + row.fluid_work - row.elastic_energy - row.kinetic_energy -
                             row.dissipated_energy - row.damping_work - row.contact_work;
    // An elastic cycle gives all its work back, so the last row's would be no measure.
    double work = 0;
    for (const Row& earlier : rows) {
        work = std::max(work, std::abs(earlier.external_work));
    }
    return work > 0 ? std::abs(remainder) / work : 0;
}

}  // namespace mldpm
