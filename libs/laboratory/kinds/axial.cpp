// Tension and compression along z. With confinement, these are the triaxial tests.
#include <algorithm>

#include "laboratory/rig.h"

namespace mldpm {
namespace {

/// Rounds up to two digits, so that a derived length reads like a chosen one.
double rounded_up(double value) {
    const double scale = std::pow(10.0, 1 - std::floor(std::log10(value)));
    return std::ceil(value * scale) / scale;
}

}  // namespace

void rig_axial(Rig& rig, Case& resolved, const Exterior& exterior) {
    Test& test = resolved.test;
    const bool tension = test.kind == "tension";
    rig.direction = tension ? 1 : -1;
    if (test.ends == Ends::platens) {
        rig.loading.loads = exterior.unit_pressure([](Part part, Vec3) { return part == Part::wall; });
        rig.loading.touching = exterior.end_nodes(everywhere);
        rig.loading.platen = {test.static_friction, test.kinetic_friction, tension};
        rig.seating = rig.loading;
        // The platen takes longer to settle on a whole end, and the elastic constants show what is left.
        rig.seating_length = 24;
        rig.confinement_share = rig.seated_pressure * exterior.area(Part::top);
    } else {
        // The confinement stays on the ends, so the grips carry only what is added to it.
        rig.seating.loads = exterior.unit_pressure(everywhere);
        rig.loading = rig.seating;
        rig.loading.gripped = exterior.end_nodes(everywhere);
        rig.loading.clamped = test.ends == Ends::fixed;
    }

    const Solid& solid = resolved.solid;
    const auto peak_displacement = [&](double tensile_strength, double shear_strength) {
        const double strength = tension ? tensile_strength + test.effective_confinement
                                        : 4 * shear_strength + 12 * test.effective_confinement;
        return strength / nominal_youngs_modulus(solid) * rig.height;
    };
    rig.peak_displacement = peak_displacement(weakest(resolved, &Solid::tensile_strength),
                                              weakest(resolved, &Solid::shear_strength));
    // The elastic constants come from the first tenth of a compression test.
    rig.gentle_start = 1;
    if (!test.displacement) {
        // A crack's stress falls by a factor of e over half this opening.
        const double softening = solid.characteristic_length * solid.tensile_strength / solid.normal_modulus;
        test.displacement = rounded_up(
            std::min(4 * peak_displacement(solid.tensile_strength, solid.shear_strength) + 2 * softening,
                     rig.height / 10));
        if (test.sample_at && !test.sample_at->empty()) {
            test.displacement = std::max(*test.displacement, test.sample_at->back());
        }
    }
}

}  // namespace mldpm
