// Water that has no time to leave its pore, and so stiffens the solid.
#pragma once

#include "laboratory/rig.h"
#include "lattice/rock.h"

namespace mldpm {

/// Whether the pores answer every mechanical step, and not only the flow steps.
[[nodiscard]] bool is_tight_while_loading(const Case& resolved, const Rig& rig);

/// The most that trapped water can push back on the facets for a relative change of volume, in Pa.
[[nodiscard]] double trapped_water_modulus(const Rock& rock, const EquationOfState& fluid);

}  // namespace mldpm
