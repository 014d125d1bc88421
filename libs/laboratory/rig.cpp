#include "laboratory/rig.h"

#include <algorithm>
#include <map>
#include <numbers>

#include "core/error.h"
#include "core/units.h"

namespace mldpm {

double weakest(const Case& resolved, double Solid::*strength) {
    double lowest = resolved.solid.*strength;
    for (const Bedding& layers : resolved.bedding) {
        lowest = std::min(lowest, layers.solid.*strength);
    }
    return lowest;
}

double nominal_youngs_modulus(const Solid& solid) {
    return solid.normal_modulus * (2 + 3 * solid.shear_coupling) / (4 + solid.shear_coupling);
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

Gauge settlement(const Exterior& exterior) {
    Gauge gauge = exterior.elongation();
    for (Gauge::Term& term : gauge.terms) {
        term.weight = -term.weight;
    }
    return gauge;
}

Rig make_rig(Case& resolved, const Exterior& exterior) {
    static const std::map<std::string, void (*)(Rig&, Case&, const Exterior&)> kinds{
        {"direct-shear", rig_direct_shear},   {"tension", rig_axial},
        {"compression", rig_axial},           {"hydrostatic", rig_hydrostatic},
        {"consolidation", rig_consolidation}, {"injection", rig_injection},
    };
    Test& test = resolved.test;
    if (exterior.area(Part::top) == 0 || exterior.area(Part::base) == 0) {
        throw InputError(
            "test.kind = \"{}\" needs a specimen with flat ends at its lowest and highest z, and this one "
            "has none.\n  Turn the specimen so that its axis is z.",
            test.kind);
    }

    Rig rig;
    rig.height = exterior.size().z;
    rig.end_area = exterior.area(Part::top);
    if (const Specimen& specimen = resolved.specimen; specimen.diameter > 0) {
        rig.diameter = specimen.diameter;
        rig.end_area = std::numbers::pi / 4 * (specimen.diameter - specimen.bore_diameter) *
                       (specimen.diameter + specimen.bore_diameter);
    }
    rig.loaded_area = rig.end_area;
    const double pore_pressure =
        test.drainage == Drainage::dry ? 0 : (test.inlet_pressure + test.outlet_pressure) / 2;
    rig.balanced_pressure = resolved.pores.biot_coefficient * pore_pressure;
    rig.seated_pressure = rig.final_pressure = test.effective_confinement;
    rig.seated_undrained = test.drainage == Drainage::undrained;
    rig.sides =
        rig.seated_undrained ? std::vector(exterior.triangles().size(), Side::sealed) : axial_sides(exterior);
    kinds.at(test.kind)(rig, resolved, exterior);
    if (resolved.solver.kinematics == Kinematics::corotational) {
        rig.seating.turn_per_moment = exterior.turn_per_moment(rig.seating);
        rig.loading.turn_per_moment = exterior.turn_per_moment(rig.loading);
    }

    if (rig.control == Control::displacement) {
        const double displacement = test.displacement.value_or(0);
        if (displacement > rig.height) {
            throw InputError(
                "test.displacement = {} is more than the specimen's height of {:.4g} mm.\n  Check its unit.",
                format_quantity(displacement, Dimension::length), rig.height * 1e3);
        }
        test.sample_at = test.sample_at.value_or(std::vector{displacement});
    }
    return rig;
}

}  // namespace mldpm
