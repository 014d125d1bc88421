#include "lattice/results.h"

namespace mldpm {
namespace {

/// The number of rows before the confinement first changes on a specimen that has softened under it.
std::size_t rows_of_first_failure(std::span<const double> displacement, std::span<const double> force,
                                  std::span<const double> confinement) {
    const double least_fall = peak_band * std::abs(std::ranges::max(force));
    double highest = force.front(), furthest = displacement.front();
    bool softened = false;
    for (std::size_t row = 1; row < force.size(); ++row) {
        const bool changes = confinement[row] != confinement[row - 1];
        if (changes && softened) {
            return row;
        }
        if (changes || force[row] > highest) {
            highest = force[row];
            softened = false;
        } else if (displacement[row] > furthest && highest - force[row] > least_fall) {
            softened = true;
        }
        furthest = std::max(furthest, displacement[row]);
    }
    return force.size();
}

}  // namespace

Peak find_peak(std::span<const double> displacement, std::span<const double> force,
               std::span<const double> confinement) {
    force = force.first(rows_of_first_failure(displacement, force, confinement));
    const auto largest = std::ranges::max_element(force);
    const auto at_peak = [&](double value) { return value >= *largest - peak_band * std::abs(*largest); };
    const auto first = std::find_if(force.begin(), force.end(), at_peak) - force.begin();
    const auto last = force.rend() - std::find_if(force.rbegin(), force.rend(), at_peak) - 1;
    return {static_cast<std::size_t>(largest - force.begin()),
            (displacement[first] + displacement[last]) / 2};
}

}  // namespace mldpm
