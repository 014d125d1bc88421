#include "analysis/elasticity.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "analysis/curves.h"
#include "analysis/regression.h"

namespace mldpm {
namespace {

/// The specimen counts as linear while it has dissipated less than this fraction of what it has stored.
constexpr double dissipation_limit = 1e-3;
/// The fraction of the linear range that is left out, because the ends seat and the loading starts up there.
constexpr double start_up = 0.3;

double gained(const std::vector<double>& values, std::size_t row) {
    return values[row] - values.front();
}

/// What the load has done on a linear specimen.
double load_work(const Table& curves, std::size_t row) {
    return gained(curves["force"], row) * gained(curves["displacement"], row) / 2;
}

/// Searches back from the peak, because in the first rows both energies are rounding noise.
std::size_t last_linear_row(const Table& curves, const Table& history) {
    std::size_t row = find_peak(curves).row;
    for (; row > 0; --row) {
        // Pulling a confined specimen first releases elastic energy; the load's own work is the scale then.
        const double stored = std::max(gained(history["elastic_energy"], row), load_work(curves, row));
        if (gained(history["dissipated_energy"], row) <= dissipation_limit * stored) {
            break;
        }
    }
    return row;
}

}  // namespace

std::optional<std::pair<std::size_t, std::size_t>> first_loading(const Table& curves, const Table& history) {
    std::optional<std::pair<std::size_t, std::size_t>> rows;
    std::size_t start = 0;
    for (const std::size_t end : stage_ends(curves)) {
        bool loads = curves["displacement"][end] > curves["displacement"][start];
        for (const char* name :
             {"effective_confinement", "intermediate_confinement", "inlet_pressure", "outlet_pressure"}) {
            loads = loads && (!history.has(name) || history[name][end] == history[name][start]);
        }
        if (loads) {
            rows = {rows ? rows->first : start, end};
        } else if (rows) {
            break;
        }
        start = end;
    }
    return rows;
}

std::optional<ElasticConstants> elastic_constants(const Table& curves, const Table& history) {
    const std::size_t last = last_linear_row(curves, history);
    const std::vector<double>& displacement = curves["displacement"];
    const double start = std::lerp(displacement.front(), displacement[last], start_up);
    std::size_t first = 0;
    while (first + 1 < last && displacement[first] < start) {
        ++first;
    }
    const auto linear_part = [&](std::string_view name) {
        return std::span(curves[name]).subspan(first, last + 1 - first);
    };

    const std::span<const double> axial_strain = linear_part("axial_strain");
    const std::optional<Line> stiffness = fit_line(axial_strain, linear_part("stress"));
    const std::optional<Line> contraction = fit_line(axial_strain, linear_part("lateral_strain"));
    if (!stiffness || !contraction) {
        return std::nullopt;
    }
    double kinetic_energy = 0, work = 0;
    for (std::size_t row = first; row <= last; ++row) {
        kinetic_energy += history["kinetic_energy"][row];
        work += load_work(curves, row);
    }
    // Stress is positive in the direction of loading, and strain in extension.
    const double direction = axial_strain.back() > axial_strain.front() ? 1 : -1;
    return ElasticConstants{.axial_modulus = direction * stiffness->slope,
                            .poissons_ratio = -contraction->slope,
                            .kinetic_energy_ratio = kinetic_energy / work};
}

}  // namespace mldpm
