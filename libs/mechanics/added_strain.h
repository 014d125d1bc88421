// The strain that each cell adds in proportion to its mean stress, so that the lattice has the rock's elastic
// constants and not its own. See "Elastic constants" in docs/model.md.
//
// A symmetric tensor is kept in a NodeRecord: xx, yy and zz as its linear part, and yz, zx and xy as its
// angular one. The axes are those of the undeformed mesh, so a rock's bedding turns with its cells.
#pragma once

#include <vector>

#include "case/elasticity.h"
#include "mechanics/layout.h"

namespace mldpm {

/// The strain of a rock under a stress along z alone.
[[nodiscard]] NodeRecord strain_under_load_along_z(const Elasticity& rock, double stress);

struct AddedStrain {
    /// See FacetLattice::add_strain. `stress_unit` is the kernel's. Collective.
    AddedStrain(const Mesh& mesh, const Layout& layout, const Rock& rock,
                const std::vector<Elasticity>& lattices, double stress_unit, bool is_damped);

    /// Moves the strains of the chunk's cells towards what their summed `stress` asks for. Returns the energy
    /// that they store, in the kernel's units.
    double relax(const Chunk& chunk);

    /// One for each block of the layout.
    struct Block {
        std::array<Lanes<float>, 3> n, m;  ///< of the undeformed frame
        Lanes<float> swelling_per_push;    ///< how much the edge lengthens for each unit of `EdgeState::pore`
        /// The parts of the edge's jump that its facets do not feel: the cells' added strain along n, m and
        /// l, and then the swelling.
        std::array<Lanes<float>, 4> jump;
    };
    /// A linear map between symmetric tensors, as the images of a record's eight entries.
    using Map = std::array<NodeRecord, 8>;
    struct OfMaterial {
        /// An edge's stress is multiplied by this on its way to the cells, and their strain on its way back.
        /// It is the root of the edge's compliance, so a soft cell cannot overwhelm a stiff edge beside it.
        float weight = 0;
        /// Under a pressure all round, the rock's change of volume over the sum of its edges'. The cells do
        /// not quite fill the specimen, so the lattice has a compliance that the edges do not show. The water
        /// sees their volume times this factor, and they swell by the rest under its push.
        float volume_factor = 1;
        Map compliance{};  ///< from the cell's stress to the strain that it should add
        Map rate{};        ///< the share of the gap to that strain which one relaxation closes
    };

    std::vector<OfMaterial> materials;
    std::vector<std::uint8_t> material_of_cell;
    std::vector<float> volume;  ///< of each cell
    HugeVector<Block> blocks;
    HugeVector<NodeRecord> stress;  ///< by slot, times the cell's volume
    HugeVector<NodeRecord> strain;  ///< by node
    std::int64_t interval = 1;      ///< the steps from one relaxation to the next

    struct State {
        std::int64_t steps = 0;  ///< since the last relaxation
        double energy = 0;       ///< as of the last relaxation, in joules
    } state;
};

}  // namespace mldpm
