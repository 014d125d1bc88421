#include "laboratory/rig.h"

#include <algorithm>

#include "case/elasticity.h"
#include "case/keys.h"
#include "core/error.h"
#include "laboratory/kinds.h"
#include "laboratory/plane_checks.h"
#include "laboratory/programme.h"
#include "laboratory/specimen_sizes.h"

namespace mldpm {
namespace {

/// What every kind of test starts from: the specimen's sizes, the usual gauges, flow along the axis, and
/// a seating at the case's pressures.
Rig bare_rig(const Kind& kind, Case& resolved, const Exterior& exterior, const Rock& rock) {
    const Test& test = resolved.test;
    Rig rig;
    rig.traits = kind.traits;
    rig.warnings = check_planes(resolved, exterior.mesh(), rock);
    rig.has_joint = rock.first_joint.has_value();
    for (const Plane& plane : rock.planes.all) {
        rig.planes.push_back(rock.materials[plane.material].solid.joint.value());
    }
    rig.material = rock.prevailing(exterior.mesh());
    rig.lowest_tensile_strength = rock.lowest(&Solid::tensile_strength);
    rig.lowest_shear_strength = rock.lowest(&Solid::shear_strength);
    measure_specimen(rig, resolved, exterior);
    rig.loaded_area = rig.end_area;
    rig.wave_path = std::max({rig.height, exterior.size().x, exterior.size().y});

    rig.gauges = {{"aperture", "m", exterior.aperture()},
                  {"axial_strain", "", exterior.elongation().times(1 / rig.height)},
                  {"lateral_strain", "", exterior.lateral_strain({0.5, 0.5, 0})}};
    if (resolved.specimen.shape == "box") {
        rig.gauges.push_back({"strain_x", "", exterior.lateral_strain({1, 0, 0})});
        rig.gauges.push_back({"strain_y", "", exterior.lateral_strain({0, 1, 0})});
    }

    rig.biot_coefficient = test.drainage == Drainage::dry ? 0 : resolved.pores.biot_coefficient;
    rig.ports.seated_undrained = test.drainage == Drainage::undrained;
    rig.ports.sides = rig.ports.seated_undrained ? std::vector(exterior.triangles().size(), Side::sealed)
                                                 : axial_sides(exterior);
    const double confinement = test.effective_confinement.value_or(0);
    rig.stages = {{{{actuator::confinement, confinement},
                    {actuator::intermediate, test.intermediate_confinement.value_or(confinement)},
                    {actuator::inlet, test.inlet_pressure.value_or(0)},
                    {actuator::outlet, test.outlet_pressure.value_or(0)},
                    {actuator::pump, 0}}}};
    if (test.has_reservoir()) {
        // All starts at the outlet's pressure, and the cell's pressure does not follow a pulse.
        rig.ports.volumes = {test.inlet_volume.value_or(0), test.outlet_volume.value_or(0)};
        rig.ports.inlet_weight = 0;
        rig.stages.front().setpoints[actuator::inlet] = test.outlet_pressure;
        std::erase(rig.traits, trait::through_flow);
        rig.traits.emplace_back(trait::reservoirs);
    }
    return rig;
}

/// Gives the two faces normal to y their rams, if the intermediate confinement ever exceeds the other.
void add_rams(Rig& rig, const Exterior& exterior) {
    const auto is_higher = [](const Stage& stage) {
        return stage.setpoints.at(actuator::intermediate) > stage.setpoints.at(actuator::confinement);
    };
    // A block around a bore stays whole, so flat jacks load all its faces alike.
    if (rig.has_bore() ||
        std::ranges::count(rig.pressures, actuator::intermediate, &PressureActuator::name) == 0 ||
        std::ranges::none_of(rig.stages, is_higher)) {
        return;
    }
    for (const double side : {1.0, -1.0}) {
        const auto on_face = [&](const Triangle& triangle, Vec3) {
            return side * unit(triangle.outward).y > 0.5;
        };
        Ram& ram = rig.rams.emplace_back(Ram{side > 0 ? "back" : "front", actuator::intermediate});
        for (const Triangle& triangle : exterior.triangles()) {
            ram.area += on_face(triangle, {}) ? norm(triangle.outward) : 0;
        }
        rig.supports.push_back({ram.support, {{0, -side, 0}, exterior.nodes(on_face), Platen{}}});
    }
}

/// With any borehole, the water comes and goes through those alone.
void drill(Rig& rig, const Case& resolved, const Exterior& exterior) {
    for (const Borehole& hole : resolved.boreholes) {
        if (hole.depth > (1 + 1e-6) * rig.height) {
            throw InputError(
                "a borehole's depth of {:.4g} mm is more than the specimen's height of {:.4g} mm.\n  Check "
                "its unit.",
                1e3 * hole.depth, 1e3 * rig.height);
        }
        const bool is_inlet = hole.port == BoreholePort::inlet;
        const double start = exterior.centre().z + (is_inlet ? rig.height / 2 - hole.depth : -rig.height / 2);
        const Vec3 bottom{rig.axis.x + hole.x, rig.axis.y + hole.y, start};
        rig.ports.wells.push_back({is_inlet ? Side::inlet : Side::outlet, bottom,
                                   bottom + Vec3{0, 0, hole.depth}, hole.diameter / 2});
        std::ranges::fill(rig.ports.sides, Side::sealed);
        std::erase(rig.traits, trait::through_flow);
    }
}

/// A joint that closes is a soft spring, on which the blocks swing more slowly than a wave crosses them.
void allow_for_closure(Rig& rig, const Case& resolved) {
    constexpr double most_slowing = 5;
    const double of_rock = rig.height / nominal_youngs_modulus(rig.material.solid);
    const double stress = resolved.test.effective_confinement.value_or(0);
    double compliance = of_rock;
    for (const Joint& joint : rig.planes) {
        const double count = std::max(rig.height / joint.spacing.value_or(HUGE_VAL), 1.0);
        compliance +=
            count * joint.max_closure * joint.closure_stress / std::pow(stress + joint.closure_stress, 2);
    }
    const double slowing = std::min(std::sqrt(compliance / of_rock), most_slowing);
    rig.wave_path *= slowing;
    if (rig.moving_end) {
        rig.moving_end->peak_displacement *= slowing;
    }
}

void mark_cut_triangles(Rig& rig, const Mesh& mesh, const Planes& planes) {
    for (PressureActuator& actuator : rig.pressures) {
        for (Corner& corner : actuator.pressure.corners) {
            const Vec3 own = mesh.nodes[corner.node], next = mesh.nodes[corner.next],
                       previous = mesh.nodes[corner.previous];
            corner.is_cut = planes.cut(own, next) || planes.cut(next, previous) || planes.cut(previous, own);
        }
    }
}

/// A value that a kind derives for a key that it does not list would silently override the user's.
void check_derived_keys_are_listed(const Case& resolved) {
    for (const Key& key : keys()) {
        if (key.scope.left_to_kind && !key.applies_to(resolved) && key.member->get(resolved, key.type)) {
            throw Failure(
                "test.kind = \"{}\" sets {}, but does not list that key.\n  Add it to the kind's keys.",
                resolved.test.kind, key.name);
        }
    }
}

/// A fine zone lies about x = 0 or around a bore. A test that loads the whole section alike would break the
/// specimen among its enlarged grains, which are weaker, so it may only load it well within its elastic
/// range.
void check_crack_lies_in_fine_zone(const Rig& rig, const Case& resolved, const Mesh& mesh) {
    const bool cracks_in_zone =
        rig.has(trait::shear_band) || rig.has(trait::splitting) || rig.has(trait::bent_beam);
    if (mesh.scale.empty() || !rig.has(trait::strength) || cracks_in_zone) {
        return;
    }
    const double reach = rig.moving_end.value().peak_displacement / 3;
    const double stress = reach / rig.height * nominal_youngs_modulus(rig.material.solid);
    const auto stays_elastic = [&](const Stage& stage) {
        return !stage.follows_failure() && std::abs(stage.displacement.value_or(0)) <= reach &&
               std::abs(stage.stress.value_or(0)) <= stress &&
               stage.setpoints.at(actuator::confinement) >= rig.stages[0].setpoints.at(actuator::confinement);
    };
    if (!std::ranges::all_of(rig.stages, stays_elastic)) {
        throw InputError(
            "test.kind = \"{}\" cracks the specimen outside the zone of grains.fine_width, where the "
            "enlarged grains give a wrong strength.\n"
            "  Make the mesh without that key. For the elastic constants alone, keep test.displacement under "
            "{:.2g} um.",
            resolved.test.kind, 1e6 * reach);
    }
}

}  // namespace

bool Rig::has(std::string_view trait) const {
    return std::ranges::count(traits, trait) > 0;
}

bool Rig::is_led_by_water() const {
    return has_bore() || has(trait::held_load);
}

double Rig::balanced_pressure(ByPort<double> port_pressures) const {
    return biot_coefficient * (ports.inlet_weight * port_pressures[Side::inlet] +
                               (1 - ports.inlet_weight) * port_pressures[Side::outlet]);
}

double Rig::balanced_pressure(const Stage& stage) const {
    return balanced_pressure(
        ByPort<double>{stage.setpoints.at(actuator::inlet), stage.setpoints.at(actuator::outlet)});
}

std::size_t Rig::support_index(std::string_view name) const {
    const auto found = std::ranges::find(supports, name, &SupportActuator::name);
    if (found == supports.end()) {
        throw Failure("the rig has no support \"{}\".\n  Add it in the file of this kind of test.", name);
    }
    return static_cast<std::size_t>(found - supports.begin());
}

Boundary Rig::boundary(bool seated) const {
    Boundary boundary{.pressures = {}, .supports = {}, .rollers = rollers};
    std::ranges::transform(pressures, std::back_inserter(boundary.pressures), &PressureActuator::pressure);
    for (const SupportActuator& actuator : supports) {
        Support& support = boundary.supports.emplace_back(actuator.support);
        if (!seated && support.grip() != nullptr) {
            support.nodes.clear();
        }
    }
    return boundary;
}

std::vector<Side> axial_sides(const Exterior& exterior) {
    std::vector<Side> sides;
    for (const Triangle& triangle : exterior.triangles()) {
        sides.push_back(triangle.part == Part::top    ? Side::inlet
                        : triangle.part == Part::base ? Side::outlet
                                                      : Side::sealed);
    }
    return sides;
}

Rig make_rig(Case& resolved, const Exterior& exterior, const Rock& rock) {
    check_upright(resolved, exterior);
    const Kind& kind = *find_kind(resolved.test.kind);
    Rig rig = bare_rig(kind, resolved, exterior, rock);
    kind.build(rig, resolved, exterior);
    if (rig.moving_end) {
        rig.moving_end->frame_stiffness = resolved.test.frame_stiffness;
    }
    check_derived_keys_are_listed(resolved);
    allow_for_closure(rig, resolved);
    add_programme(rig, resolved);
    add_rams(rig, exterior);
    drill(rig, resolved, exterior);
    if (resolved.solver.kinematics == Kinematics::corotational) {
        mark_cut_triangles(rig, exterior.mesh(), rock.planes);
    }
    check_crack_lies_in_fine_zone(rig, resolved, exterior.mesh());
    return rig;
}

}  // namespace mldpm
