#include "simulation/checks.h"

#include <algorithm>

#include "case/elasticity.h"
#include "case/run_memory.h"
#include "core/error.h"
#include "lattice/tessellation.h"
#include "system/memory.h"

namespace mldpm {

namespace {

/// A pulse that was set, or a crack's length that was asked for, may have come to nothing.
void check_stage(const FinishedRun& run, std::size_t number, std::vector<std::string>& warnings) {
    const Stage& stage = run.rig.stages[number];
    const std::span<const Row> rows = run.history.rows();
    const auto last = std::ranges::find(rows.rbegin(), rows.rend(), static_cast<double>(number), &Row::stage);
    if (last == rows.rend()) {
        return;
    }
    if (stage.fracture_length && !stage.duration && last->fracture_length < *stage.fracture_length) {
        warnings.push_back(fmt::format(
            "stage {} ended with a crack of {:.3g} mm, short of its fracture_length of {:.3g} mm.\n"
            "  Give a length that fits the specimen, and a flow_rate that outruns the leak. After a shut-in, "
            "name the flow_rate again.",
            number, 1e3 * last->fracture_length, 1e3 * *stage.fracture_length));
    }
    if (stage.charges[Side::inlet] && !stage.is_pulse && !stage.velocity &&
        stage.setpoints.at(actuator::inlet) != stage.setpoints.at(actuator::outlet)) {
        warnings.push_back(
            fmt::format("stage {} sets the reservoirs apart while it changes the load or the outlet's "
                        "pressure, so it is no pulse and gives no decay rate.\n"
                        "  Make that change in a stage before it, with both reservoirs at one pressure.",
                        number));
    }
}

std::string shortfall_warning(const FinishedRun& run) {
    const std::span<const Row> rows = run.history.rows();
    const auto stage = static_cast<std::size_t>(rows.back().stage);
    const std::string rest = stage + 1 < run.rig.stages.size() ? ", and the later stages are left out" : "";
    if (run.shortfall == Controller::Shortfall::crushed_by_frame) {
        return fmt::format(
            "the specimen gave way in stage {}, and the frame moved its end through half its height without "
            "coming to rest. The run ends there{}.\n  Raise test.frame_stiffness, or stop short of the "
            "failure.",
            stage, rest);
    }
    if (run.rig.stages[stage].until_broken) {
        return fmt::format(
            "the specimen has not broken in two by {:.3g} um. The run ends there.\n"
            "  Look at its cracks. Use a larger specimen, or end it with test.displacement.",
            1e6 * rows.back().displacement);
    }
    if (run.shortfall == Controller::Shortfall::no_peak) {
        return fmt::format(
            "stage {} did not get slip_past_peak beyond a peak by {:.3g} um. The run ends there{}.\n"
            "  The stress still rises or holds, so give a displacement instead.",
            stage, 1e6 * rows.back().displacement, rest);
    }
    const double target = run.rig.stages[stage].stress.value_or(0);
    const auto first = std::ranges::find(rows, rows.back().stage, &Row::stage);
    const auto nearest = std::ranges::min_element(first, rows.end(), {}, [&](const Row& row) {
        return std::abs(row.force / run.rig.loaded_area - target);
    });
    return fmt::format(
        "the specimen cannot reach or hold the stress of stage {}, {:.4g} MPa: it came to {:.4g} MPa, and "
        "bore {:.4g} MPa at last. The run ends there{}.\n"
        "  Ask for a stress that it bears, or drive this stage by displacement.",
        stage, target / 1e6, nearest->force / run.rig.loaded_area / 1e6,
        rows.back().force / run.rig.loaded_area / 1e6, rest);
}

/// A disc's or a beam's formula gives a strength only if one crack ends a static rise of the load.
void check_peak_is_breakage(const FinishedRun& run, const Breakage& breakage,
                            std::vector<std::string>& warnings) {
    constexpr double most_kinetic_share = 0.1, most_openings = 20;
    const std::size_t peak = run.history.peak().row;
    const std::optional<std::size_t> broken = run.history.row_of_breakage();
    const double opening = run.history.reading(breakage.gauge, peak);
    if (run.resolved.solver.inertia == Inertia::dynamic &&
        run.summary.kinetic_energy_ratio > most_kinetic_share) {
        warnings.push_back(fmt::format(
            "the kinetic energy at the peak is {:.0f} % of the elastic energy, so much of the force is "
            "inertia.\n"
            "  For a strength, lower test.velocity and give a test.ramp_time, or run it quasi-statically.",
            100 * run.summary.kinetic_energy_ratio));
    } else if (broken && *broken < peak) {
        warnings.push_back(fmt::format(
            "the specimen broke at {:.4g} MPa, and the higher peak after that is the strength of its "
            "pieces.\n"
            "  Leave out the stages and test.slip_past_peak, so that the test ends once it has broken.",
            std::ranges::max(run.history.rows().first(*broken), {}, &Row::force).force / run.rig.loaded_area /
                1e6));
    } else if (breakage.pieces_recover && opening > most_openings * breakage.opening) {
        warnings.push_back(fmt::format(
            "the specimen had opened by {:.3g} um at its peak, so that is a strength in crushing and not in "
            "splitting.\n  The rock is too tough for a specimen so small: make it larger than "
            "solid.characteristic_length / 5, which is {:.2g} mm.",
            1e6 * opening, 1e3 * run.rig.material.solid.characteristic_length / 5));
    }
}

/// Water in an open crack pushes with all of its pressure. If that exceeds the confining pressure, it drives
/// the pieces apart, as it would blow a laboratory's jacket off.
void check_jacket_holds(const FinishedRun& run, std::vector<std::string>& warnings) {
    const Pores& pores = run.rig.material.pores;
    if (pores.biot_law != BiotLaw::damage || !run.rig.has(trait::strength)) {
        return;
    }
    const auto uncovered = [&](const Row& row) {
        return (1 - pores.biot_coefficient) * (row.inlet_pressure + row.outlet_pressure) / 2;
    };
    const auto excess = [&](const Row& row) {
        return row.crack_volume > 0 ? uncovered(row) - row.effective_confinement : 0;
    };
    if (const Row worst = std::ranges::max(run.history.rows(), {}, excess);
        excess(worst) > run.rig.material.solid.tensile_strength / 10) {
        warnings.push_back(
            fmt::format("the pore pressure exceeds the confining pressure by {:.3g} MPa, so the water drives "
                        "the cracks open.\n"
                        "  Unless that is meant, lower the pore pressures, or raise "
                        "test.effective_confinement above {:.3g} MPa.",
                        excess(worst) / 1e6, uncovered(worst) / 1e6));
    }
}

}  // namespace

void check_limits(const Case& resolved, const Rig& rig, const Mesh& mesh) {
    const std::size_t facets = count_tets(mesh) * facets_per_tet;
    const double share_here = static_cast<double>(ranks().on_this_machine) / ranks().count;
    on_every_rank([&] {
        const double needed = run_memory(resolved, share_here * static_cast<double>(facets));
        if (const auto available = static_cast<double>(available_memory(ranks().on_this_machine));
            needed > available) {
            throw InputError(
                "a run of {} facets needs about {} of memory, and may use {} here.\n  Use a smaller "
                "specimen, "
                "a larger machine, or more machines with mldpm-run-mpi.",
                facets, format_bytes(needed), format_bytes(available));
        }
    });
    // No stable step lets a wave cross a whole cell.
    const double cell = std::cbrt(mesh_volume(mesh) / static_cast<double>(count_nodes(mesh)));
    const double wave_speed = nominal_wave_speed(rig.material.solid);
    check_affordable(resolved, rig, cell / wave_speed, facets);
}

std::vector<std::string> find_warnings(const FinishedRun& run) {
    const auto& [resolved, rig, summary, history, shortfall, cells] = run;
    std::vector<std::string> warnings = rig.warnings;
    if (shortfall != Controller::Shortfall::none) {
        warnings.push_back(shortfall_warning(run));
    }
    for (std::size_t stage = 1; stage < rig.stages.size(); ++stage) {
        check_stage(run, stage, warnings);
    }
    const Solver& solver = resolved.solver;
    const double excess = summary.kinetic_energy_ratio / solver.kinetic_energy_tolerance;
    if (solver.inertia == Inertia::quasi_static && excess > 1) {
        warnings.push_back(fmt::format(
            "the run is not quasi-static: the kinetic energy at the peak is {:.3g} % of the elastic energy, "
            "above the tolerance of {:.3g} %.\n  Raise solver.steps from {} to {:.0f} or more.",
            100 * summary.kinetic_energy_ratio, 100 * solver.kinetic_energy_tolerance,
            solver.steps.value_or(0),
            1.5 * std::sqrt(excess) * static_cast<double>(solver.steps.value_or(0))));
    }
    if (summary.energy_error > 0.03) {
        warnings.push_back(
            fmt::format("the energy balance leaves {:.3g} % of the external work unexplained.\n"
                        "  Raise solver.steps or, if the specimen has fallen apart, end the test sooner.",
                        100 * summary.energy_error));
    }
    if (summary.mass_error > 0.03) {
        warnings.push_back(
            fmt::format("the fluid balance leaves {:.3g} % of the water that moved unexplained.\n"
                        "  Raise solver.flow_steps, or end the test with a stage that holds.",
                        100 * summary.mass_error.value_or(0)));
    }
    if (history.rows().back().debris_share > most_debris_share) {
        warnings.push_back(
            fmt::format("{} of {} cells broke loose, so the late results are doubtful.\n"
                        "  Use a larger specimen, or end the test sooner.",
                        summary.debris_cells, cells));
    }
    if (rig.breakage) {
        check_peak_is_breakage(run, *rig.breakage, warnings);
    }
    check_jacket_holds(run, warnings);
    // A programme may well stop short of the peak, or unload.
    const bool meant_to_fail = rig.has(trait::shear_band) && resolved.stages.empty();
    if (meant_to_fail && history.rows().back().force < 0) {
        warnings.emplace_back(
            "the specimen has given way under the platen, so the late results are doubtful.\n"
            "  Use a larger specimen, or lower test.displacement.");
    }
    if (meant_to_fail && history.peak().row + 1 == history.rows().size()) {
        warnings.emplace_back(
            "the force is still rising at the end, so the specimen has not failed.\n"
            "  Raise test.displacement and test.sample_at.");
    }
    return warnings;
}

}  // namespace mldpm
