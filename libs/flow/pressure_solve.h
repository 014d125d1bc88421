// One linear solve for the pressures in a lattice of conduits, and the steady conductance that such a solve
// gives.
#pragma once

#include "flow/conduits.h"
#include "flow/network_solver.h"

namespace mldpm {

/// Returns the change of `pressure` after which every place is in balance. The network's ground must hold
/// each place's capacity per time, and `surplus` the rate at which it would have to shed water if its
/// pressure stayed. Both are 0 for steady flow. The held ports are at `given`. Collective.
[[nodiscard]] Field solve_for_change(Conduits& conduits, NetworkSolver& solver, const Field& pressure,
                                     ByPort<double> given, Field surplus, Attempt attempt = {});

/// The steady discharge through the present cracks, per pressure drop and for a liquid of unit viscosity, in
/// m3. It is the power that a unit drop dissipates, so it cannot be negative, and its error is the square of
/// the pressures'. `pressure` is a guess at those, from 0 at the outlet to 1 at the inlet, with its ghosts'
/// values. If it `is_steady` already, nothing is solved. `conduits` must have no closed port, and is left
/// with that liquid's conductances. Collective.
[[nodiscard]] double steady_conductance(Conduits& conduits, NetworkSolver& solver, Field pressure,
                                        bool is_steady = false);

}  // namespace mldpm
