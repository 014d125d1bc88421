#include "lattice/results.h"

namespace mldpm {

double slip_origin(std::span<const double> displacement, std::span<const double> force) {
    const double largest = std::ranges::max(force);
    const auto at_peak = [&](double value) { return value >= largest - peak_band * std::abs(largest); };
    const auto first = std::find_if(force.begin(), force.end(), at_peak) - force.begin();
    const auto last = force.rend() - std::find_if(force.rbegin(), force.rend(), at_peak) - 1;
    return (displacement[first] + displacement[last]) / 2;
}

}  // namespace mldpm
