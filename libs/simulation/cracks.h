// What the water learns of the solid: the cracks' openings, and each tetrahedron's change of volume.
#pragma once

#include "flow/pore_fluid.h"
#include "mechanics/body.h"

namespace mldpm {

/// Gives `fluid` the volumes that the last sweep has summed. That sweep must not have pushed.
void take_swept_volumes(PoreFluid& fluid, const Body& body);

/// Gives `fluid` the stresses, if its matrix feels them.
void take_stresses(PoreFluid& fluid, const Body& body);

/// Gives `fluid` the openings and the volumes, from the facets' present state.
void take_cracks(PoreFluid& fluid, const Body& body);

}  // namespace mldpm
