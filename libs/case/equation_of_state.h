// How the fluid's density and viscosity follow its pressure, and so how much of it a space holds. A liquid,
// an ideal gas and a table are all a chain of straight segments. See "Fluids" in docs/model.md.
//
// Pressures count from the ambient one. An amount of fluid counts as its volume at the reference density,
// which is a liquid's at zero pressure, and any other fluid's at one atmosphere.
#pragma once

#include <vector>

#include "case/case.h"

namespace mldpm {

/// A space that holds fluid: some rock with its pores and cracks, or a tank, which is all `open`.
struct Vessel {
    double open = 0;      ///< the volume of the cracks or of the tank, in m3
    double pores = 0;     ///< the volume of the unstrained pores
    double swelling = 0;  ///< what the solid's strain has added to that, b V_s
    double give = 0;      ///< the rock's volume times `EquationOfState::give`, in m3/Pa
};

class EquationOfState {
public:
    EquationOfState(const Fluid& fluid);

    /// The density over the reference density.
    [[nodiscard]] double density(double pressure) const { return segment_at(pressure).density_at(pressure); }
    /// The density over its slope against the pressure, in Pa.
    [[nodiscard]] double bulk_modulus(double pressure) const {
        return density(is_liquid_ ? 0 : pressure) / segment_at(pressure).density_slope;
    }
    /// The highest bulk modulus that a run may meet.
    [[nodiscard]] double highest_bulk_modulus() const;
    /// The mean of the density over the viscosity between two pressures. Times their difference, it is the
    /// difference of the pseudo-pressures of Al-Hussainy et al. (1966), which makes steady flow exact.
    [[nodiscard]] double mobility(double first, double second) const {
        return segments_.size() == 1 ? segments_.front().mobility_at((first + second) / 2)
                                     : mobility_over_segments(first, second);
    }
    /// False for a liquid, and for a table that is as stiff as one from its first row on.
    [[nodiscard]] bool slips() const { return slips_; }
    /// Klinkenberg's (1941) factor on the matrix's permeability, 1 + b_K / p_abs.
    [[nodiscard]] double slip(double klinkenberg_pressure, double pressure) const {
        return slips_ ? 1 + klinkenberg_pressure / std::max(pressure + ambient_, least_gas_pressure) : 1;
    }

    /// The pressure below which there is none: a liquid's vapour pressure, or a vacuum.
    [[nodiscard]] double lowest_pressure() const { return segments_.front().start; }
    /// Throws InputError if the fluid has a table that does not reach a pressure. `what` names that pressure.
    void check_covers(double pressure, std::string_view what) const;

    /// The rise of a rock's pore volume per volume and pressure, at constant strain. A liquid follows Biot's
    /// linear theory, so there this is 1/M and includes the liquid's own compression.
    [[nodiscard]] double give(const Pores& pores) const {
        return is_liquid_ ? 1 / pores.biot_modulus : pores.pore_compliance;
    }
    /// The amount that fills a vessel at a pressure. For a liquid it leaves out the constant `pores`.
    [[nodiscard]] double content(const Vessel& vessel, double pressure) const {
        return is_liquid_ ? vessel.swelling + vessel.open + capacity(vessel, pressure) * pressure
                          : density(pressure) * room(vessel, pressure);
    }
    /// The slope of `content` against the pressure.
    [[nodiscard]] double capacity(const Vessel& vessel, double pressure) const {
        return is_liquid_ ? vessel.give + vessel.open * segments_.front().density_slope
                          : density(pressure) * vessel.give +
                                room(vessel, pressure) * segment_at(pressure).density_slope;
    }
    /// The pressure of an amount in a vessel. One too small to fill it cavitates, and has the lowest
    /// pressure.
    [[nodiscard]] double pressure(const Vessel& vessel, double amount) const {
        return std::max(is_liquid_ ? (amount - vessel.swelling - vessel.open) / capacity(vessel, 0)
                                   : pressure_over_segments(vessel, amount),
                        lowest_pressure());
    }
    /// Whether `content` is linear in the pressure.
    [[nodiscard]] bool is_liquid() const { return is_liquid_; }

private:
    /// In Pa above a vacuum. It keeps an emptied pore's density and slip finite.
    static constexpr double least_gas_pressure = 1e-3;

    /// The fluid from the pressure `start` up to the next segment's. The last has no end.
    struct Segment {
        double start = 0;
        double density = 0, density_slope = 0;
        double mobility = 0, mobility_slope = 0;
        double pseudo_pressure = 0;  ///< the integral of the mobility up to `start`

        [[nodiscard]] double density_at(double pressure) const {
            return density + density_slope * std::max(pressure - start, 0.0);
        }
        [[nodiscard]] double mobility_at(double pressure) const {
            return mobility + mobility_slope * std::max(pressure - start, least_gas_pressure);
        }
    };

    void add_table(const Fluid& fluid);
    [[nodiscard]] const Segment& segment_at(double pressure) const;
    [[nodiscard]] double room(const Vessel& vessel, double pressure) const;
    [[nodiscard]] double mobility_over_segments(double first, double second) const;
    [[nodiscard]] double pressure_over_segments(const Vessel& vessel, double amount) const;

    std::vector<Segment> segments_;
    bool is_liquid_, slips_ = !is_liquid_;
    double ambient_;
    double table_from_ = -HUGE_VAL, table_to_ = HUGE_VAL;
};

}  // namespace mldpm
