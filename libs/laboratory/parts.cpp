#include "laboratory/parts.h"

#include <algorithm>
#include <numbers>

#include "case/elasticity.h"
#include "laboratory/programme.h"

namespace mldpm {

Default lazy_if_quasi_static() {
    return by_rule("0.02, or 0 if dynamic", [](const Case& so_far) {
        return std::optional<Value>(so_far.solver.inertia == Inertia::dynamic ? 0.0 : 0.02);
    });
}

KeyGroup joined(std::initializer_list<KeyGroup> groups) {
    KeyGroup all;
    for (const KeyGroup& group : groups) {
        all.insert(all.end(), group.begin(), group.end());
    }
    return all;
}

void confine(Rig& rig, const Case& resolved, const Exterior& exterior, const Exterior::Choice& chosen) {
    const bool true_triaxial = is_true_triaxial(resolved);
    const auto add = [&](const char* name, bool normal_to_y) {
        rig.pressures.push_back({name, exterior.pressure([&](const Triangle& triangle, Vec3 position) {
                                     const bool own =
                                         true_triaxial && std::abs(unit(triangle.outward).y) > 0.5;
                                     return own == normal_to_y && chosen(triangle, position);
                                 })});
    };
    add(actuator::confinement, false);
    if (true_triaxial) {
        add(actuator::intermediate, true);
    }
}

void support_ends(Rig& rig, const Exterior& exterior, const std::variant<Platen, Grip>& hold,
                  const Exterior::Choice& chosen) {
    const auto add = [&](const char* name, Part end, Vec3 direction) {
        const auto on_end = [&](const Triangle& triangle, Vec3 position) {
            return triangle.part == end && chosen(triangle, position);
        };
        rig.supports.push_back({name, {direction, exterior.nodes(on_end), hold}});
    };
    add("top", Part::top, {0, 0, -1});
    add("base", Part::base, {0, 0, 1});
}

double travel_in_a_bounce(const Rig& rig, const Case& resolved) {
    const double wave_speed = nominal_wave_speed(rig.material.solid);
    return resolved.solver.inertia == Inertia::dynamic
               ? resolved.test.velocity * 4 * rig.wave_path / wave_speed
               : 0;
}

double friction_of(const Joint& joint) {
    return std::tan(std::numbers::pi / 180 *
                    joint.friction_angle.value_or(joint.residual_friction_angle.value()));
}

double rounded_up(double value) {
    const double scale = std::pow(10.0, 1 - std::floor(std::log10(value)));
    return std::ceil(value * scale) / scale;
}

}  // namespace mldpm
