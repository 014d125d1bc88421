#include "laboratory/programme.h"

#include <algorithm>

#include "core/error.h"
#include "core/number.h"
#include "core/units.h"

namespace mldpm {
namespace {

constexpr double default_duration = 60;
/// A setpoint that only a table has. The rig's stages get the effective confinement that it stands for.
constexpr const char* total_confinement = "confining_pressure";

/// The stages that one table stands for, with only what the table names.
std::vector<Stage> stages_of(const StageTable& table) {
    std::vector<Stage> stages;
    for (bool more = true; more;) {
        const std::size_t index = stages.size();
        more = false;
        const auto value = [&](const StageTable::Values& values) -> std::optional<double> {
            more = more || (values && values->size() > index + 1);
            return values ? std::optional((*values)[std::min(index, values->size() - 1)]) : std::nullopt;
        };
        Stage stage{.stress = value(table.stress),
                    .displacement = value(table.displacement),
                    .slip_past_peak = value(table.slip_past_peak),
                    .fracture_length = value(table.fracture_length),
                    .velocity = value(table.velocity),
                    .duration = value(table.duration)};
        for (const auto& [name, target] :
             {std::pair(actuator::confinement, value(table.effective_confinement)),
              {total_confinement, value(table.confining_pressure)},
              {actuator::intermediate, value(table.intermediate_confinement)},
              {actuator::inlet, value(table.inlet_pressure)},
              {actuator::outlet, value(table.outlet_pressure)},
              {actuator::pump, value(table.flow_rate)}}) {
            if (target) {
                stage.setpoints[name] = *target;
            }
        }
        stages.push_back(stage);
    }
    return stages;
}

void check_within_height(std::string_view key, const std::optional<double>& length, const Rig& rig) {
    // The frame takes up a part of the drive's travel, and the estimate of that part is rough.
    const double in_frame = rig.moving_end ? 4 * rig.moving_end->frame_stretch() : 0;
    if (std::abs(length.value_or(0)) > rig.height + in_frame) {
        throw InputError("{} = {} is more than the specimen's height of {:.4g} mm.\n  Check its unit.", key,
                         format_quantity(length.value_or(0), Dimension::length), rig.height * 1e3);
    }
}

/// The effective confinement at the end of a stage that has all its pore pressures.
double effective_confinement(const Rig& rig, std::size_t number, double total) {
    const double balanced = rig.balanced_pressure(rig.stages[number]);
    if (total < (1 - 1e-9) * balanced) {
        throw InputError(
            "stage {}: the confining_pressure of {:.6g} MPa is less than pores.biot_coefficient times the "
            "mean "
            "pore pressure, {:.6g} MPa, so the effective confinement would be negative.\n"
            "  Raise it, or lower the stage's pore pressures.",
            number, total / 1e6, balanced / 1e6);
    }
    return round_to_15_digits(std::max(total - balanced, 0.0));
}

/// Whether a stage sets its reservoirs apart, and changes no load.
bool only_charges(const Stage& stage, const Stage& before) {
    const auto stays = [&](const char* name) {
        return stage.setpoints.at(name) == before.setpoints.at(name);
    };
    return stage.charges[Side::inlet] &&
           stage.setpoints.at(actuator::inlet) != stage.setpoints.at(actuator::outlet) &&
           stays(actuator::outlet) && stays(actuator::confinement) && stays(actuator::intermediate) &&
           (!stage.stress || stage.stress == before.stress);
}

/// What a stage does not name stays as it was, and under the same control.
void complete_stages(Rig& rig, const Test& test) {
    bool own_intermediate = test.intermediate_confinement.has_value();
    std::optional<double> held_stress;
    bool holds_total = test.confining_pressure.has_value();
    double total = test.confining_pressure.value_or(0);
    for (std::size_t number = 1; number < rig.stages.size(); ++number) {
        Stage& stage = rig.stages[number];
        const bool travels = stage.displacement || stage.passes_peak();
        if (const auto named = stage.setpoints.extract(total_confinement)) {
            holds_total = true;
            total = stage.setpoints[actuator::confinement] = named.mapped();
        } else if (stage.setpoints.contains(actuator::confinement)) {
            holds_total = false;
        }
        const bool names_main_pressure = stage.setpoints.contains(rig.main_pressure);
        if (stage.stress && names_main_pressure) {
            throw InputError(
                "stage {} names both stress and {}, which are one pressure in this test.\n  Give one.",
                number, holds_total ? total_confinement : rig.main_pressure);
        }
        if (stage.stress || travels || names_main_pressure) {
            held_stress = stage.stress;
        }
        own_intermediate = own_intermediate || stage.setpoints.contains(actuator::intermediate);

        const Setpoints& before = rig.stages[number - 1].setpoints;
        if (test.has_reservoir()) {
            if (number == 1 && test.inlet_pressure != before.at(actuator::inlet)) {
                stage.setpoints.emplace(actuator::inlet, test.inlet_pressure);
            }
            stage.charges = {stage.setpoints.contains(actuator::inlet),
                             stage.setpoints.contains(actuator::outlet)};
        }
        stage.setpoints.insert(before.begin(), before.end());
        stage.stress = rig.moving_end ? held_stress : std::nullopt;
        if (held_stress && !rig.moving_end) {
            stage.setpoints[rig.main_pressure] = *held_stress - rig.balanced_pressure(stage);
        } else if (holds_total) {
            stage.setpoints[actuator::confinement] = effective_confinement(rig, number, total);
        }
        if (!own_intermediate) {
            stage.setpoints[actuator::intermediate] = stage.setpoints[actuator::confinement];
        }
        stage.is_pulse = !travels && only_charges(stage, rig.stages[number - 1]);
        if (const bool has_clock =
                stage.velocity || stage.duration || stage.is_pulse || stage.fracture_length;
            !has_clock && travels) {
            stage.velocity = static_cast<double>(test.velocity);
        } else if (!has_clock) {
            stage.duration = default_duration;
        }
    }
}

}  // namespace

void add_programme(Rig& rig, Case& resolved) {
    Test& test = resolved.test;
    if (!resolved.stages.empty()) {
        rig.stages.resize(1);
        for (const StageTable& table : resolved.stages) {
            std::ranges::copy(stages_of(table), std::back_inserter(rig.stages));
        }
    } else if (rig.moving_end) {
        rig.stages.push_back({.displacement = test.displacement, .slip_past_peak = test.slip_past_peak});
        rig.stages.back().until_broken =
            rig.breakage && !test.slip_past_peak && (!test.displacement || rig.breakage->pieces_recover);
        if (!test.sample_at && test.displacement && !test.slip_past_peak) {
            test.sample_at = {*test.displacement};
        }
    }
    for (std::size_t number = 1; number < rig.stages.size(); ++number) {
        const std::string place = resolved.stages.empty() ? "test." : fmt::format("stage {}: ", number);
        check_within_height(place + "displacement", rig.stages[number].displacement, rig);
        check_within_height(place + "slip_past_peak", rig.stages[number].slip_past_peak, rig);
    }
    complete_stages(rig, test);
}

bool is_true_triaxial(const Case& resolved) {
    return resolved.test.intermediate_confinement ||
           std::ranges::any_of(resolved.stages, [](const StageTable& table) {
               return table.intermediate_confinement.has_value();
           });
}

}  // namespace mldpm
