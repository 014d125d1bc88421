// The water's balance of mass. Amounts are volumes at zero pressure, and rates are positive from inlet to
// outlet.
#pragma once

#include <algorithm>
#include <cmath>

namespace mldpm {

/// The rates at one moment.
struct Discharges {
    double inflow = 0, outflow = 0;  ///< through a held port's mouths, or a closed port's pump
    double leak_off = 0;             ///< from the inlet into the rock
};

struct FluidBalance : Discharges {
    double first_content = 0;  ///< what the specimen and its closed ports held when the balance began
    double supplied = 0;       ///< the net amount that has come in since then
    double moved = 0;          ///< the amount that has changed place, whichever way

    /// Books a step that began with the rates `before`, and ends with the present ones, which have the weight
    /// `theta`. `shifted` is the sum of the magnitudes of the places' changes of content.
    void book(const Discharges& before, double time_step, double theta, double shifted) {
        const double entered = time_step * std::lerp(before.inflow, inflow, theta);
        const double left = time_step * std::lerp(before.outflow, outflow, theta);
        supplied += entered - left;
        moved += (std::abs(entered) + std::abs(left) + shifted) / 2;
    }

    /// How far the gain in what is `held` is from what was supplied, over the amount moved. If next to
    /// nothing has moved, the remainder is only the rounding of `gross_held`, and a share of that is the
    /// scale.
    [[nodiscard]] double error(double held, double gross_held) const {
        const double scale = std::max(moved, 1e-9 * gross_held);
        return scale > 0 ? std::abs(held - first_content - supplied) / scale : 0;
    }
};

}  // namespace mldpm
