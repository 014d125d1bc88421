// The masses, damping and time step during the seating and after it.
#pragma once

#include "laboratory/rig.h"
#include "mechanics/body.h"
#include "simulation/pace.h"

namespace mldpm {

struct Stepping {
    /// Each node's stiffness against a platen: 0 unless it may touch one.
    std::vector<double> springs;
    /// Each cell's stiffness against a cell that was not its neighbour.
    std::vector<float> contact_springs;
    /// Seating is a search for equilibrium, so it has scaled masses and damping even in a dynamic test.
    Dynamics seating;
    /// The dynamics after the seating. In a dynamic test its time step is the largest that is stable.
    Dynamics loading;
    StepSizes sizes;
    /// For each support, that of a platen's springs or of the cells in a grip, in N/m.
    std::vector<double> support_stiffness;
};

/// The lattice must not have been loaded yet.
[[nodiscard]] Stepping find_stepping(const Case& resolved, const Rig& rig, const Edges& edges,
                                     FacetLattice& lattice);

}  // namespace mldpm
