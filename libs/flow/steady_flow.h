// What the specimen conducts from end to end, whatever its water is doing at the moment.
#pragma once

#include "flow/conduits.h"
#include "flow/network_solver.h"

namespace mldpm {

/// The steady discharge through the present cracks, per pressure drop and for a liquid of unit viscosity, in
/// m3. It is the power that a unit drop dissipates, so it cannot be negative, and its error is the square of
/// the pressures'. `pressure` is a guess at those, from 0 at the outlet to 1 at the inlet, with its ghosts'
/// values. `conduits` must have no bore, and is left with that liquid's conductances. Collective.
[[nodiscard]] double steady_conductance(Conduits& conduits, NetworkSolver& solver, Field pressure);

}  // namespace mldpm
