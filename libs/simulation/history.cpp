#include "simulation/history.h"

#include <algorithm>

namespace mldpm {

void interpolate_flow(std::span<Row> rows, bool with_pressure) {
    const Row& first = rows.front();
    const Row& last = rows.back();
    for (Row& row : rows.subspan(1, rows.size() - 2)) {
        const double part = (row.time - first.time) / (last.time - first.time);
        for (const auto rate : {&Row::inflow, &Row::outflow}) {
            row.*rate = first.*rate * last.*rate > 0 ? first.*rate * std::pow(last.*rate / first.*rate, part)
                                                     : std::lerp(first.*rate, last.*rate, part);
        }
        for (const auto volume : {&Row::fluid_stored, &Row::fluid_supplied, &Row::fluid_moved}) {
            row.*volume = std::lerp(first.*volume, last.*volume, part);
        }
        if (with_pressure) {
            row.mean_pressure = std::lerp(first.mean_pressure, last.mean_pressure, part);
        }
    }
}

Table history_table(std::span<const Row> rows, bool with_bore) {
    Table table;
    const auto add = [&](const char* name, const char* units, double Row::*member) {
        Column& column = table.columns.emplace_back(Column{name, units, {}});
        for (const Row& row : rows) {
            column.values.push_back(row.*member);
        }
    };
    add("time", "s", &Row::time);
    add("displacement", "m", &Row::displacement);
    add("force", "N", &Row::force);
    add("aperture", "m", &Row::aperture);
    add("axial_strain", "", &Row::axial_strain);
    add("lateral_strain", "", &Row::lateral_strain);
    add("inflow", "m3/s", &Row::inflow);
    add("outflow", "m3/s", &Row::outflow);
    add("mean_pressure", "Pa", &Row::mean_pressure);
    if (with_bore) {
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
    return table;
}

double kinetic_energy_ratio(std::span<const Row> rows) {
    const Row& peak = *std::ranges::max_element(rows, {}, &Row::force);
    return peak.elastic_energy > 0 ? peak.kinetic_energy / peak.elastic_energy : 0;
}

double energy_error(const Row& row) {
    const double remainder = row.external_work + row.fluid_work - row.elastic_energy - row.kinetic_energy -
                             row.dissipated_energy - row.damping_work - row.contact_work;
    return row.external_work != 0 ? std::abs(remainder / row.external_work) : 0;
}

}  // namespace mldpm
