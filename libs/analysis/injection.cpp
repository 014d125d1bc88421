#include "analysis/injection.h"

#include <fmt/format.h>

#include <numbers>
#include <span>

#include "case/elasticity.h"
#include "case/equation_of_state.h"

namespace mldpm {
namespace {

/// Whether the pump has kept its rate or more from the peak until the bore's pressure fell or, where the bore
/// stores so much that it hardly falls, until the crack had run by its radius. A fall after a shut-in is no
/// breakdown.
bool breaks_down(const Table& curves, std::size_t peak, double bore_radius) {
    const std::vector<double>&rate = curves["inflow"], &force = curves["force"];
    const auto has_run = [&](std::size_t row) {
        return curves.has("fracture_length") &&
               curves["fracture_length"][row] > curves["fracture_length"][peak] + bore_radius;
    };
    for (std::size_t row = peak + 1; row < rate.size() && rate[row] >= rate[peak]; ++row) {
        if (force[peak] - force[row] > peak_band * std::abs(force[peak]) || has_run(row)) {
            return true;
        }
    }
    return false;
}

/// The root of the rock's diffusivity times a time, for the fluid at a pressure.
double diffusion_length(const Case& resolved, double pressure, double time) {
    const EquationOfState fluid(resolved.fluid);
    const Pores& pores = resolved.pores;
    const double swelling =
        pores.biot_coefficient * pores.biot_coefficient / elasticity_of(resolved.solid).bulk_modulus();
    const double storage =
        fluid.capacity({.pores = pores.porosity, .give = fluid.give(pores) + swelling}, pressure);
    return std::sqrt(pores.permeability * fluid.slip(pores.klinkenberg_pressure, pressure) *
                     fluid.mobility(pressure, pressure) * time / storage);
}

/// Nolte's (1986) G-function for little leak-off. Pressure falls evenly against it while a crack of constant
/// stiffness leaks. Its argument is the time since the shut-in over the time of pumping.
double g_function(double elapsed) {
    return 16 / (3 * std::numbers::pi) * (std::pow(1 + elapsed, 1.5) - std::pow(elapsed, 1.5) - 1);
}

/// A crack stiffens as its walls meet, so the pressure then falls faster against the G-function. They first
/// touch where the decline is flattest (McClure et al. 2016), and are shut where it is steepest after that.
/// This is the pressure half way between the two.
std::optional<double> closure_pressure(std::span<const double> time, std::span<const double> pressure,
                                       double pumping_time) {
    // The decline is read at even steps of pressure, since a long shut-in has its closure in its first
    // moments.
    // A slope spans several of them, so that it is smooth and the reading still falls on a fine scale.
    constexpr std::size_t levels = 600, reach = 10;
    constexpr double least_steepening = 1.25;
    const double step = (pressure.front() - std::ranges::min(pressure)) / levels;
    std::vector<double> g;
    for (std::size_t row = 1; row < time.size() && step > 0; ++row) {
        for (double level = 0;
             g.size() < levels &&
             (level = pressure.front() - step * static_cast<double>(g.size())) > pressure[row];) {
            const double when = std::lerp(time[row - 1], time[row],
                                          (pressure[row - 1] - level) / (pressure[row - 1] - pressure[row]));
            g.push_back(g_function((when - time.front()) / pumping_time));
        }
    }
    const auto slope = [&](std::size_t level) {
        return 2 * reach * step / (g[level + reach] - g[level - reach]);
    };
    std::size_t flattest = reach, before = reach, after = reach;
    for (std::size_t level = reach; level + reach < g.size(); ++level) {
        flattest = slope(level) < slope(flattest) ? level : flattest;
        if (slope(level) / slope(flattest) > slope(after) / slope(before)) {
            before = flattest;
            after = level;
        }
    }
    if (after == before || after + reach + 1 == g.size() || slope(after) < least_steepening * slope(before)) {
        return std::nullopt;
    }
    return pressure.front() - step * static_cast<double>(before + after) / 2;
}

/// Reads each shut-in that follows the opening of a crack, and keeps the last closure.
void add_closure(PostResult& post) {
    const Table& curves = post.curves;
    const std::vector<double>&rate = curves["inflow"], &time = curves["time"];
    bool has_shut_in = false;
    for (std::size_t start = 0, row = 1; row < rate.size(); ++row) {
        start = rate[row - 1] <= 0 ? row - 1 : start;
        if (rate[row - 1] > 0 && rate[row] == 0 && row - 1 > start &&
            curves["fracture_length"][row - 1] > 0) {
            const auto end = std::find_if(rate.begin() + static_cast<std::ptrdiff_t>(row), rate.end(),
                                          [](double now) { return now != 0; });
            const std::size_t count = end - rate.begin() - (row - 1);
            const std::optional<double> closure = closure_pressure(
                std::span(time).subspan(row - 1, count),
                std::span(curves["bore_pressure"]).subspan(row - 1, count), time[row - 1] - time[start]);
            post.summary.closure_pressure = closure ? closure : post.summary.closure_pressure;
            has_shut_in = true;
        }
    }
    if (has_shut_in && !post.summary.closure_pressure) {
        post.warnings.emplace_back(
            "the decline after the shut-in shows no closure of the crack, so there is no closure pressure.\n"
            "  Shut the bore in for longer, or lower test.pump_volume so that the crack's stiffening shows.");
    }
}

}  // namespace

void add_injection(PostResult& post, const Case& resolved, const RunResult& run, std::size_t peak) {
    const Table& curves = post.curves;
    PostSummary& summary = post.summary;
    const std::vector<double>&pressure = curves["bore_pressure"], &time = curves["time"],
          &rate = curves["inflow"];
    summary.peak_passed = breaks_down(curves, peak, resolved.specimen.bore_diameter / 2);
    if (summary.peak_passed) {
        std::size_t start = peak;
        while (start > 0 && rate[start] > 0) {
            --start;
        }
        summary.breakdown_pressure = pressure[peak];
        summary.flow_rate = rate[peak];
        summary.penetration =
            diffusion_length(resolved, (pressure[start] + pressure[peak]) / 2, time[peak] - time[start]) /
            (resolved.specimen.bore_diameter / 2);
    } else {
        post.warnings.emplace_back(
            "the bore's pressure has not fallen, so there is no breakdown pressure.\n"
            "  Raise test.duration or test.flow_rate.");
    }
    if (curves.has("fracture_length") && curves["fracture_length"].back() > 0) {
        summary.fracture_length = curves["fracture_length"].back();
        summary.fracture_azimuth_deg = run.history["fracture_azimuth"].back() * 180 / std::numbers::pi;
        add_closure(post);
        const auto [width, depth, height] = resolved.specimen.size;
        const double azimuth = run.history["fracture_azimuth"].back(),
                     length = curves["fracture_length"].back();
        if (constexpr double near = 0.9;
            resolved.specimen.diameter == 0 && (length * std::abs(std::cos(azimuth)) > near * width ||
                                                length * std::abs(std::sin(azimuth)) > near * depth)) {
            post.warnings.emplace_back(
                "the crack has reached the block's faces and vents there, so a closure pressure is too low.\n"
                "  Use a larger block or a shorter fracture_length: a crack runs on after the pump has "
                "stopped.");
        }
    }
}

}  // namespace mldpm
