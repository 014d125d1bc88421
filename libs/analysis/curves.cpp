#include "analysis/curves.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "case/equation_of_state.h"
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
    if (run.steady_flow.rows() > 0) {
        const std::vector<double>& rows = run.steady_flow["row"];
        if (!std::ranges::is_sorted(rows) || rows.front() != 0 ||
            rows.back() + 1 != static_cast<double>(run.history.rows()) ||
            !std::ranges::all_of(rows, [](double row) { return row == std::floor(row); })) {
            throw InputError("the rows of the run's steady_flow are not those of its history.\n  {}", cure);
        }
    }
    const auto is_size = [](double value) { return value > 0 && std::isfinite(value); };
    const RunSummary& specimen = run.summary;
    if (!is_size(specimen.height) || !is_size(specimen.loaded_area) || !is_size(specimen.flow_area)) {
        throw InputError("the run's specimen has no height or no cross-section.\n  {}", cure);
    }
}

/// A column of the run's steady flow in every row of the history, interpolated between the rows in which it
/// was measured.
std::vector<double> steady_permeability(const RunResult& run, std::string_view column = "permeability") {
    const std::vector<double>&rows = run.steady_flow["row"], &measured = run.steady_flow[column];
    const std::vector<double>& time = run.history["time"];
    std::vector<double> permeability(time.size(), measured.front());
    for (std::size_t k = 1; k < rows.size(); ++k) {
        const auto first = static_cast<std::size_t>(rows[k - 1]), last = static_cast<std::size_t>(rows[k]);
        for (std::size_t row = first + 1; row < last; ++row) {
            const double part = (time[row] - time[first]) / (time[last] - time[first]);
            permeability[row] = interpolate_rate(measured[k - 1], measured[k], part);
        }
        permeability[last] = measured[k];
    }
    return permeability;
}

void add_crack_columns(Table& curves, const RunResult& run) {
    const RunSummary& specimen = run.summary;
    const std::vector<double> matrix =
        run.steady_flow.has("matrix_permeability")
            ? steady_permeability(run, "matrix_permeability")
            : std::vector(curves.rows(), specimen.intact_permeability.value_or(0));
    Column transmissivity{"transmissivity", "m3", {}}, aperture{"hydraulic_aperture", "m", {}};
    for (std::size_t row = 0; row < curves.rows(); ++row) {
        transmissivity.values.push_back(
            crack_transmissivity(curves["permeability"][row], matrix[row], specimen));
        aperture.values.push_back(hydraulic_aperture_of(transmissivity.values.back()));
    }
    curves.columns.insert(curves.columns.end(), {transmissivity, aperture});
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
    const auto if_any = [&](std::string_view name) {
        return curves.has(name) && !std::isnan(value(name)) ? std::optional(value(name)) : std::nullopt;
    };
    Sample sample{.displacement = value("displacement"),
                  .force = value("force"),
                  .stress = value("stress"),
                  .aperture = value("aperture"),
                  .permeability = if_any("permeability"),
                  .time = value("time"),
                  .row = second,
                  .apparent_permeability = if_any("apparent_permeability"),
                  .transmissivity = if_any("transmissivity"),
                  .outflow = if_any("outflow")};
    for_each_joint_column(
        [&](const char* name, const char* /*units*/, auto member) { sample.*member = if_any(name); });
    if (sample.transmissivity) {
        sample.hydraulic_aperture = hydraulic_aperture_of(*sample.transmissivity);
    }
    return sample;
}

}  // namespace

std::optional<std::vector<double>> apparent_permeability(const Case& resolved, const RunResult& run) {
    const std::vector<double>&inlet = run.history["inlet_pressure"], &outlet = run.history["outlet_pressure"];
    if (!run.summary.has(trait::through_flow) || resolved.test.drainage != Drainage::drained ||
        inlet == outlet) {
        return std::nullopt;
    }
    // The history has the downstream discharge at the reference density. For an ideal gas, the mean mobility
    // between the ports gives the usual formula in p^2.
    const EquationOfState fluid(resolved.fluid);
    std::vector<double> permeability = run.history["outflow"];
    for (std::size_t row = 0; row < permeability.size(); ++row) {
        const double drive = (inlet[row] - outlet[row]) * fluid.mobility(inlet[row], outlet[row]);
        permeability[row] *= drive == 0 ? NAN : run.summary.height / (run.summary.flow_area * drive);
    }
    return permeability;
}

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
    if (run.steady_flow.rows() > 0) {
        curves.columns.push_back({"permeability", "m2", steady_permeability(run)});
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
    copy("stage", "");
    copy("effective_confinement", "Pa");
    // The manual gives the order of the columns, and in it these gauges come last.
    const std::array<std::string_view, 3> last{"intermediate_confinement", mid_height::axial_strain,
                                               mid_height::lateral_strain};
    for (const Column& column : history.columns) {
        if (std::ranges::count(run.summary.gauges, column.name) > 0 && !curves.has(column.name) &&
            std::ranges::count(last, column.name) == 0) {
            curves.columns.push_back(column);
        }
    }
    if (history.has("flow_interpolated") && resolved.test.drainage != Drainage::dry) {
        copy("flow_interpolated", "");
    }
    if (const std::optional<std::vector<double>> apparent = apparent_permeability(resolved, run)) {
        curves.columns.push_back({"apparent_permeability", "m2", *apparent});
    }
    if (run.summary.has(trait::shear_band) && curves.has("permeability")) {
        add_crack_columns(curves, run);
    }
    std::ranges::copy_if(history.columns, std::back_inserter(curves.columns),
                         [&](const Column& column) { return std::ranges::count(last, column.name) > 0; });
    for_each_joint_column([&](const char* name, const char* units, auto /*member*/) {
        if (history.has(name)) {
            copy(name, units);
        }
    });
    if (run.summary.has(trait::reservoirs)) {
        copy("inlet_pressure", "Pa");
        copy("outlet_pressure", "Pa");
    }
    if (history.has("fracture_length")) {
        copy("fracture_length", "m");
    }
    return curves;
}

void drop_unresolved_curves(Table& curves) {
    if (!curves.has("apparent_permeability")) {
        std::erase_if(curves.columns, [](const Column& column) {
            return column.name == "permeability" || column.name == "transmissivity" ||
                   column.name == "hydraulic_aperture";
        });
    }
}

std::size_t last_row_of_slip(const Table& curves, std::size_t first) {
    const std::vector<double>& displacement = curves["displacement"];
    const std::vector<double>& confinement = curves["effective_confinement"];
    std::size_t last = first;
    while (last + 1 < curves.rows() && displacement[last + 1] >= displacement[last] &&
           confinement[last + 1] == confinement[first]) {
        ++last;
    }
    return last;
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
