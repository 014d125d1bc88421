#include "analysis/curves.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"

namespace mldpm {
namespace {

void check_usable(const RunResult& run) {
    constexpr const char* cure = "Make the file again with mldpm-run.";
    if (run.history.rows() == 0) {
        throw InputError("the run's history has no rows.\n  {}", cure);
    }
    for (const Column& column : run.history.columns) {
        const bool finite = std::all_of(column.values.begin(), column.values.end(),
                                        [](double value) { return std::isfinite(value); });
        if (!finite || column.values.size() != run.history.rows()) {
            throw InputError("the run's history does not have a finite {} in every row.\n  {}", column.name,
                             cure);
        }
    }
    const auto is_size = [](double value) { return value > 0 && std::isfinite(value); };
    const RunSummary& specimen = run.summary;
    if (!is_size(specimen.height) || !is_size(specimen.loaded_area) || !is_size(specimen.flow_area)) {
        throw InputError("the run's specimen has no height or no cross-section.\n  {}", cure);
    }
}

/// A column that release 1.0 lacks, because the case then gave one value for the whole test.
std::vector<double> column_or(const Table& history, std::string_view name, double value) {
    return history.has(name) ? history[name] : std::vector(history.rows(), value);
}

/// Darcy's law over the whole specimen: K = Q mu H / (A dp). The history has the downstream discharge as
/// volume at zero pressure, and Q is its volume at the mean of the two pressures, as in a test with gas.
std::vector<double> apparent_permeability(const Case& resolved, const RunResult& run) {
    const std::vector<double> inlet =
        column_or(run.history, "inlet_pressure", resolved.test.inlet_pressure.value_or(0));
    const std::vector<double> outlet =
        column_or(run.history, "outlet_pressure", resolved.test.outlet_pressure.value_or(0));
    std::vector<double> permeability = run.history["outflow"];
    for (std::size_t row = 0; row < permeability.size(); ++row) {
        const double drop = inlet[row] - outlet[row];
        const double density_ratio = 1 + (inlet[row] + outlet[row]) / (2 * resolved.fluid.bulk_modulus);
        permeability[row] *= drop == 0 ? NAN
                                       : resolved.fluid.viscosity * run.summary.height /
                                             (run.summary.flow_area * drop * density_ratio);
    }
    return permeability;
}

std::vector<double> scaled(std::vector<double> values, double factor) {
    for (double& value : values) {
        value *= factor;
    }
    return values;
}

Sample between(const Table& curves, std::size_t first, std::size_t second, double fraction) {
    const auto value = [&](std::string_view name) {
        return std::lerp(curves[name][first], curves[name][second], fraction);
    };
    const double permeability = curves.has("permeability") ? value("permeability") : NAN;
    return {.displacement = value("displacement"),
            .force = value("force"),
            .stress = value("stress"),
            .aperture = value("aperture"),
            .permeability = std::isnan(permeability) ? std::nullopt : std::optional(permeability),
            .time = value("time"),
            .row = second};
}

}  // namespace

Table make_curves(const Case& resolved, const RunResult& run) {
    check_usable(run);
    const Table& history = run.history;
    Table curves;
    const auto copy = [&](const char* name, const char* units) {
        curves.columns.push_back({name, units, history[name]});
    };

    copy("displacement", "m");
    curves.columns.push_back({"stress", "Pa", scaled(history["force"], 1 / run.summary.loaded_area)});
    copy("aperture", "m");
    copy("inflow", "m3/s");
    copy("outflow", "m3/s");
    if (run.summary.has(trait::through_flow) && resolved.test.drainage == Drainage::drained) {
        const std::vector<double> permeability = apparent_permeability(resolved, run);
        if (std::ranges::any_of(permeability, [](double value) { return !std::isnan(value); })) {
            curves.columns.push_back({"permeability", "m2", permeability});
        }
    }
    copy("time", "s");
    copy("force", "N");
    copy("mean_pressure", "Pa");
    copy("axial_strain", "");
    copy("lateral_strain", "");
    if (history.has("bore_pressure")) {
        copy("bore_pressure", "Pa");
        copy("leak_off", "m3/s");
    }
    curves.columns.push_back({"stage", "", column_or(history, "stage", 1)});
    curves.columns.push_back(
        {"effective_confinement", "Pa",
         column_or(history, "effective_confinement", resolved.test.effective_confinement.value_or(0))});
    for (const Column& column : history.columns) {
        if (std::ranges::count(run.summary.gauges, column.name) > 0 && !curves.has(column.name)) {
            curves.columns.push_back(column);
        }
    }
    if (history.has("flow_interpolated") && resolved.test.drainage != Drainage::dry) {
        copy("flow_interpolated", "");
    }
    return curves;
}

std::size_t last_row_of_slip(const Table& curves, std::size_t first) {
    const std::vector<double>& displacement = curves["displacement"];
    const std::vector<double> confinement = column_or(curves, "effective_confinement", 0);
    std::size_t last = first;
    while (last + 1 < curves.rows() && displacement[last + 1] >= displacement[last] &&
           confinement[last + 1] == confinement[first]) {
        ++last;
    }
    return last;
}

Peak find_peak(const Table& curves) {
    return find_peak(curves["displacement"], curves["force"], column_or(curves, "effective_confinement", 0));
}

Sample sample_row(const Table& curves, std::size_t row) {
    return between(curves, row, row, 0);
}

std::vector<std::size_t> stage_ends(const Table& curves) {
    const std::vector<double>& stage = curves["stage"];
    std::vector<std::size_t> ends;
    for (std::size_t row = 0; row < stage.size(); ++row) {
        if (row + 1 == stage.size() || stage[row + 1] != stage[row]) {
            ends.push_back(row);
        }
    }
    return ends;
}

std::optional<Sample> sample_at(const Table& curves, double displacement) {
    const std::vector<double>& reached = curves["displacement"];
    const double slack = displacement_rounding * std::abs(displacement);
    for (std::size_t row = 0; row < reached.size(); ++row) {
        if (std::abs(reached[row] - displacement) <= slack) {
            Sample sample = sample_row(curves, row);
            sample.displacement = displacement;
            return sample;
        }
        if (row > 0 && reached[row - 1] < displacement && displacement < reached[row]) {
            const double fraction = (displacement - reached[row - 1]) / (reached[row] - reached[row - 1]);
            Sample sample = between(curves, row - 1, row, fraction);
            sample.displacement = displacement;
            return sample;
        }
    }
    return std::nullopt;
}

}  // namespace mldpm
