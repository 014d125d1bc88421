// Water that has no time to leave its pore, and so stiffens the solid.
#pragma once

#include "laboratory/rig.h"
#include "lattice/rock.h"

namespace mldpm {

/// Whether the pores answer every mechanical step, and not only the flow steps.
[[nodiscard]] bool is_tight_while_loading(const Case& resolved, const Rig& rig);

/// How much stiffer than the dry lattice a tightly coupled one can be.
[[nodiscard]] double undrained_stiffening(const Rock& rock, const EquationOfState& fluid);

}  // namespace mldpm
