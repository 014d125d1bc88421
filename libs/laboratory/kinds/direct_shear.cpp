// The triaxial direct-shear test of Frash et al.: two half-disc platens, one on each end and on opposite
// halves, shear the confined specimen along the plane between them.
#include <algorithm>

#include "core/error.h"
#include "laboratory/rig.h"

namespace mldpm {

void rig_direct_shear(Rig& rig, Case& resolved, const Exterior& exterior) {
    if (const std::string& shape = resolved.specimen.shape;
        shape == "hollow-cylinder" || shape == "surface") {
        throw InputError(
            "test.kind = \"direct-shear\" does not suit specimen.shape = \"{}\": its platens and its stress "
            "assume a solid cylinder or box.\n  Set test.kind to another test, such as \"tension\" or "
            "\"compression\".",
            shape);
    }
    const double middle = rig.diameter ? 0 : exterior.centre().x;
    const auto covered = [&](Part part, Vec3 position) {
        return (part == Part::top && position.x < middle) || (part == Part::base && position.x > middle);
    };
    rig.loading.loads =
        exterior.unit_pressure([&](Part part, Vec3 position) { return !covered(part, position); });
    rig.loading.touching = exterior.end_nodes(covered);
    rig.loading.platen = {resolved.test.static_friction, resolved.test.kinetic_friction};
    rig.seating = rig.loading;

    const Solid& solid = resolved.solid;
    rig.loaded_area = rig.diameter.value_or(exterior.size().y) * rig.height;
    rig.confinement_share = rig.seated_pressure * rig.end_area / 2;
    // Enough to close the contacts, and too little to crack anything.
    rig.seating_force = std::min(1e6, solid.tensile_strength / 24) * rig.loaded_area;

    const double strength =
        weakest(resolved, &Solid::shear_strength) + 2 * resolved.test.effective_confinement;
    rig.peak_displacement = 5 * strength / nominal_youngs_modulus(solid) * rig.height;
}

}  // namespace mldpm
