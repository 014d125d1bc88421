// Pulse decay (Brace et al. 1968): a confined specimen lies between two closed reservoirs, and the pressure
// in one is raised at a stroke.
#include "core/error.h"
#include "core/number.h"
#include "laboratory/parts.h"

namespace mldpm {
namespace {

/// A gas decays exponentially only while the pulse is small beside its absolute pressure.
std::optional<Value> usual_inlet_pressure(const Case& so_far) {
    const double outlet = so_far.test.outlet_pressure;
    return round_to_15_digits(outlet + std::max(outlet, 1e5) / 10);
}

/// A reservoir of about the pores' own volume makes the test short, and its late decay still exponential.
std::optional<Value> usual_volume(const Case& so_far) {
    const auto [width, depth, height] = stated_size(so_far.specimen);
    return height > 0 ? std::optional<Value>(rounded_up(2 * so_far.pores.porosity * width * depth * height))
                      : std::nullopt;
}

void build_pulse_decay(Rig& rig, Case& resolved, const Exterior& exterior) {
    const Test& test = resolved.test;
    if (!test.has_reservoir()) {
        throw InputError(
            "pulse decay of an imported specimen has no default reservoirs.\n  Set test.inlet_volume and "
            "test.outlet_volume.");
    }
    if (resolved.stages.empty() && test.inlet_pressure == test.outlet_pressure.value_or(0)) {
        throw InputError(
            "test.inlet_pressure equals test.outlet_pressure, so there is no pulse.\n  Raise the inlet's by "
            "about a tenth.");
    }
    confine(rig, resolved, exterior, everywhere);
    rig.main_pressure = actuator::confinement;
    rig.load_point = exterior.elongation().times(-1);
    rig.ports.is_tight = true;
    rig.stages.push_back({.duration = test.duration});
}

}  // namespace

Kind pulse_decay_test() {
    constexpr std::string_view of_pores = "twice the porosity times the specimen's bounding box";
    return {{.name = "pulse-decay",
             .keys = joined({confinement_keys, through_flow_keys, {"test.duration"}}),
             .defaults = {{"test.effective_confinement", fixed("10 MPa")},
                          {"test.outlet_pressure", fixed("5 MPa")},
                          {"test.inlet_pressure",
                           by_rule("1.1 times outlet_pressure, or 10 kPa more", usual_inlet_pressure)},
                          {"test.inlet_volume", by_rule(of_pores, usual_volume)},
                          {"test.outlet_volume", by_rule(of_pores, usual_volume)}},
             .needs_drainage = "The pulse passes through the specimen's ends",
             .also_called = {"pulse", "transient"},
             .hint = "Any test with test.inlet_volume and test.outlet_volume can have a pulse as a stage."},
            {},
            build_pulse_decay};
}

}  // namespace mldpm
