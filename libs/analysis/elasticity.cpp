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
/// A pressure all round gives only the bulk modulus. To tell E from nu, the stress on the end must rise by
/// this share of any change of confinement.
constexpr double least_deviator_share = 0.5;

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
        const auto change = [&](const Table& table, std::string_view name) {
            return table.has(name) ? table[name][end] - table[name][start] : 0;
        };
        const double all_round = std::max(std::abs(change(curves, "effective_confinement")),
                                          std::abs(change(curves, "intermediate_confinement")));
        const bool loads = change(curves, "displacement") > 0 &&
                           (all_round == 0 || change(curves, "stress") > least_deviator_share * all_round) &&
                           change(history, "inlet_pressure") == 0 && change(history, "outlet_pressure") == 0;
        if (loads) {
            rows = {rows ? rows->first : start, end};
        } else if (rows) {
            break;
        }
        start = end;
    }
    return rows;
}

bool starts_damaged(const Table& history) {
    return history["dissipated_energy"].front() > 10 * dissipation_limit * history["elastic_energy"].front();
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

    const bool at_mid_height = curves.has(mid_height::axial_strain);
    const std::span<const double> axial_strain =
        linear_part(at_mid_height ? mid_height::axial_strain : "axial_strain");
    if (!fit_line(axial_strain, axial_strain)) {
        return std::nullopt;
    }
    const auto per_axial_strain = [&](std::string_view name) {
        return fit_line(axial_strain, linear_part(name)).value_or(Line{}).slope;
    };
    double kinetic_energy = 0, work = 0;
    for (std::size_t row = first; row <= last; ++row) {
        kinetic_energy += history["kinetic_energy"][row];
        work += load_work(curves, row);
    }
    // From here on, stresses are positive in tension, as the strains are. The lateral ones are the means over
    // x and y.
    const double direction = axial_strain.back() > axial_strain.front() ? 1 : -1;
    const double all_round = -per_axial_strain("effective_confinement");
    const double along_y =
        curves.has("intermediate_confinement") ? -per_axial_strain("intermediate_confinement") : all_round;
    const double axial = all_round + direction * per_axial_strain("stress"),
                 lateral = (all_round + along_y) / 2;
    const double spread = per_axial_strain(at_mid_height ? mid_height::lateral_strain : "lateral_strain");
    // The solution of E = axial - 2 nu lateral and E spread = lateral - nu (axial + lateral).
    const double ratio = (lateral - spread * axial) / (axial + lateral - 2 * spread * lateral);
    return ElasticConstants{.axial_modulus = axial - 2 * ratio * lateral,
                            .poissons_ratio = ratio,
                            .kinetic_energy_ratio = kinetic_energy / work};
}

}  // namespace mldpm
