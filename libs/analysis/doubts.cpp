#include "analysis/doubts.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mldpm {
namespace {

/// Cells that move with more than this share of the elastic energy no longer rest on each other.
constexpr double most_kinetic_share = 0.5;
/// The elastic energy counts as at least this share of its largest so far, since unloading takes it to 0.
constexpr double least_elastic_share = 0.01;
/// A broken beam stores nothing either, and its result is the work done, of which this share stands in.
constexpr double least_share_of_work = 0.1;
constexpr double most_crack_volume_ratio = 1.5;
constexpr double most_lean_deg = 5;
/// Inflow and outflow that differ by this share of the larger leave the apparent permeability a tenth off.
constexpr double most_stored_share = 0.2;

}  // namespace

std::vector<std::string> doubts_at(const Case& resolved, const RunResult& run, const Sample& sample) {
    const std::size_t row = sample.row;
    const Table& history = run.history;
    const auto value = [&](std::string_view name) { return history.has(name) ? history[name][row] : 0; };
    const auto largest_so_far = [&](std::string_view name) {
        return history.has(name) ? std::ranges::max(std::span(history[name]).first(row + 1)) : 0;
    };
    std::vector<std::string> doubts;

    const double elastic =
        std::max({value("elastic_energy"), least_elastic_share * largest_so_far("elastic_energy"),
                  run.summary.has(trait::bent_beam) ? least_share_of_work * value("external_work") : 0});
    if (resolved.solver.inertia == Inertia::quasi_static && elastic > 0 &&
        value("kinetic_energy") > most_kinetic_share * elastic) {
        doubts.push_back(fmt::format(
            "not quasi-static: the kinetic energy is {:.0f} % of the elastic energy; raise solver.steps",
            100 * value("kinetic_energy") / elastic));
    }

    // While the cracks hold less than the solid's own change of volume, the room for them is not resolved.
    const double cracks = value("crack_volume"), solid = value("solid_volume_gain");
    if (const double room = value("volume_gain") - solid;
        cracks > std::abs(solid) && cracks > most_crack_volume_ratio * room) {
        doubts.push_back(
            fmt::format("the cracks' volume is {}, so the permeability is too high{}",
                        room > 0 ? fmt::format("{:.2g} times what the specimen has gained", cracks / room)
                                 : "more than the specimen has gained",
                        resolved.pores.crack_opening == CrackOpening::facet
                            ? "; set pores.crack_opening = \"volume-conserving\""
                            : ""));
    }

    const bool sheared = run.summary.has(trait::shear_band);
    const bool has_softened = value("force") < (1 - peak_band) * largest_so_far("force");
    // Unloading, or a change of confinement, may well close the crack or turn the stress negative.
    const auto change = [&](std::string_view name) {
        return history.has(name) && row > 0 ? history[name][row] - history[name][row - 1] : 0;
    };
    const bool advancing = value("displacement") >= largest_so_far("displacement") &&
                           change("displacement") > 0 && change("effective_confinement") == 0;
    if (value("gauge_is_loose") != 0) {
        doubts.emplace_back("the aperture's gauge sits on a loose cell");
    } else if (sheared && has_softened && advancing &&
               value("aperture") < -resolved.grains.min_diameter / 10) {
        doubts.emplace_back("the aperture is negative, so its gauge does not span the crack");
    }

    if (const double lean = value("lean") * 180 / std::numbers::pi; lean > most_lean_deg) {
        doubts.push_back(fmt::format("the specimen has turned by {:.0f} degrees", lean));
    }
    if (value("debris_share") > most_debris_share) {
        doubts.push_back(fmt::format("the specimen has come apart: {:.2g} % of its cells are loose",
                                     100 * value("debris_share")));
    } else if (run.summary.has(trait::strength) && advancing &&
               value("force") < -peak_band * largest_so_far("force")) {
        doubts.emplace_back("the specimen has given way: its stress is negative");
    }

    const double inflow = value("inflow"), outflow = value("outflow");
    if (sample.apparent_permeability &&
        std::abs(inflow - outflow) > most_stored_share * std::max(std::abs(inflow), std::abs(outflow))) {
        doubts.push_back(
            fmt::format("the flow is not steady: {:.2g} m3/s enters and {:.2g} m3/s leaves, so the apparent "
                        "permeability is not the rock's; load more slowly",
                        inflow, outflow));
    }
    if (value("flow_is_stabilised") != 0) {
        doubts.emplace_back(
            "a stabiliser has damped swings of the pore pressure; compare with solver.flow_scheme = "
            "\"steady\"");
    }
    return doubts;
}

}  // namespace mldpm
