#include "case/equation_of_state.h"

#include "core/error.h"

namespace mldpm {

EquationOfState::EquationOfState(const Fluid& fluid)
    : is_liquid_(fluid.is_liquid()), ambient_(fluid.ambient_pressure) {
    if (fluid.pressures) {
        add_table(fluid);
        return;
    }
    const double modulus = is_liquid_ ? fluid.bulk_modulus : atmosphere;
    // Zero stays above the vapour pressure, so that a specimen never starts out cavitated.
    const double start =
        is_liquid_ ? std::max(std::min(fluid.vapour_pressure - ambient_, -1.0), -modulus) : -ambient_;
    const double density = is_liquid_ ? 1 + start / modulus : 0;
    segments_ = {{start, density, 1 / modulus, density / fluid.viscosity, 1 / (modulus * fluid.viscosity)}};
}

void EquationOfState::add_table(const Fluid& fluid) {
    std::vector<double> pressures = fluid.pressures.value(), densities = fluid.densities.value(),
                        viscosities = fluid.viscosities.value();
    table_from_ = pressures.front() - ambient_;
    table_to_ = pressures.back() - ambient_;
    // A gas's bulk modulus is about its pressure, and a few times that when it is dense.
    constexpr double stiffest_gas = 20;
    slips_ = stiffest_gas * (1 - densities[0] / densities[1]) > 1 - pressures[0] / pressures[1];
    if (pressures.front() > 0) {
        // An iteration may stray below the table on its way, though its result may not.
        pressures.insert(pressures.begin(), 0);
        densities.insert(densities.begin(), 0);
        viscosities.insert(viscosities.begin(), viscosities.front());
    }
    // A table that starts above one atmosphere cannot tell the density there, so its first row stands in.
    const double standard = std::max(atmosphere, table_from_ + ambient_);
    const std::size_t above =
        std::lower_bound(pressures.begin() + 1, pressures.end() - 1, standard) - pressures.begin();
    const double reference =
        std::lerp(densities[above - 1], densities[above],
                  (standard - pressures[above - 1]) / (pressures[above] - pressures[above - 1]));
    double pseudo_pressure = 0;
    for (std::size_t k = 0; k + 1 < pressures.size(); ++k) {
        const double span = pressures[k + 1] - pressures[k];
        const double density = densities[k] / reference, next_density = densities[k + 1] / reference;
        const double mobility = density / viscosities[k], next_mobility = next_density / viscosities[k + 1];
        segments_.push_back({pressures[k] - ambient_, density, (next_density - density) / span, mobility,
                             (next_mobility - mobility) / span, pseudo_pressure});
        pseudo_pressure += span * (mobility + next_mobility) / 2;
    }
    // Beyond the table the mobility stays as it is, since a falling one would turn negative.
    segments_.push_back({table_to_, densities.back() / reference, segments_.back().density_slope,
                         densities.back() / reference / viscosities.back(), 0, pseudo_pressure});
}

const EquationOfState::Segment& EquationOfState::segment_at(double pressure) const {
    return *(std::ranges::upper_bound(segments_.begin() + 1, segments_.end(), pressure, {}, &Segment::start) -
             1);
}

double EquationOfState::highest_bulk_modulus() const {
    // An ideal gas's bulk modulus is its pressure, and no laboratory goes beyond this.
    constexpr double highest_gas_pressure = 300e6;
    double highest = segments_.size() == 1 && !is_liquid_ ? highest_gas_pressure : 0;
    for (const Segment& segment : segments_) {
        highest = std::max(highest, bulk_modulus(segment.start));
    }
    return highest;
}

void EquationOfState::check_covers(double pressure, std::string_view what) const {
    // The solid's vibration stirs the pressures a little, also where a port sits on the table's last row.
    const double margin = 1e-3 * std::max(std::abs(pressure + ambient_), atmosphere);
    if (pressure < table_from_ - margin || pressure > table_to_ + margin) {
        throw InputError(
            "{} is {:.6g} MPa absolute, but fluid.table covers only {:.6g} to {:.6g} MPa.\n"
            "  Extend the table, or check its units. The case's pressures count from fluid.ambient_pressure.",
            what, (pressure + ambient_) / 1e6, (table_from_ + ambient_) / 1e6, (table_to_ + ambient_) / 1e6);
    }
}

double EquationOfState::room(const Vessel& vessel, double pressure) const {
    // A crushed tetrahedron cannot lose more than its pores.
    constexpr double least_share = 0.01;
    return vessel.open + std::max(vessel.pores + vessel.swelling, least_share * vessel.pores) +
           vessel.give * (pressure - lowest_pressure());
}

double EquationOfState::mobility_over_segments(double first, double second) const {
    const double low = std::min(first, second), high = std::max(first, second);
    const Segment &lowest = segment_at(low), &highest = segment_at(high);
    if (&lowest == &highest) {
        return lowest.mobility_at((low + high) / 2);
    }
    const Segment& next = *(&lowest + 1);
    return ((next.start - low) * lowest.mobility_at((low + next.start) / 2) +
            (highest.pseudo_pressure - next.pseudo_pressure) +
            (high - highest.start) * highest.mobility_at((highest.start + high) / 2)) /
           (high - low);
}

double EquationOfState::pressure_over_segments(const Vessel& vessel, double amount) const {
    const auto content_at_start = [&](const Segment& segment) {
        return segment.density * room(vessel, segment.start);
    };
    const Segment& segment =
        *(std::ranges::upper_bound(segments_.begin() + 1, segments_.end(), amount, {}, content_at_start) - 1);
    // The root of a quadratic, in the form that loses no digits.
    const double rest = std::max(amount - content_at_start(segment), 0.0);
    const double slope = segment.density * vessel.give + room(vessel, segment.start) * segment.density_slope;
    return segment.start +
           2 * rest / (slope + std::sqrt(slope * slope + 4 * segment.density_slope * vessel.give * rest));
}

}  // namespace mldpm
