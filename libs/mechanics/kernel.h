// The kernel's state and entry points. Each call works on one chunk, with each material's own law, and in the
// instruction set that Highway picks when the program starts.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mechanics/added_strain.h"
#include "mechanics/layout.h"
#include "mechanics/lazy_law.h"
#include "mechanics/tet_strains.h"

namespace mldpm {

/// Converts between the kernel's units and those of one material's law, which kernel/facets-inl.h defines.
struct LawUnits {
    float stress;      ///< the material's tensile strength sigma_t, in the kernel's unit of stress
    float per_strain;  ///< E_N / sigma_t
    float root_alpha;  ///< sqrt(alpha)
};

struct EdgePasses;

struct KernelMaterial {
    Solid solid;
    LawUnits units;
    std::size_t state_size;                ///< how many numbers its law keeps for a facet
    const EdgePasses* (*passes)(LawCode);  ///< its law's compiled loops
    bool is_pushed_by_damage = false;  ///< whether the water's push rises to its whole pressure in a crack
    EdgeFrame plane{};                 ///< of a joint: n is its normal
};

/// The six components of `jump` and `resultant` are a vector and a rotation or moment at the edge's
/// midpoint, along n, m and l. They fix the strains of all the edge's facets, which are not stored. `jump`
/// leaves out any added strain.
struct EdgeState {
    std::array<Lanes<float>, 3> edge;  ///< from the first node to the second, now
    /// What `edge` is short of the sum of its increments. A joint's `edge` stays as it was, and this is how
    /// far it has turned, as a rotation vector.
    std::array<Lanes<float>, 3> edge_rounding;
    std::array<Lanes<float>, 3> m;
    std::array<Lanes<float>, 6> jump;
    std::array<Lanes<float>, 6> resultant;  ///< of the solid's stresses
    std::array<Lanes<float>, 3> pore;  ///< of the water's push: the force along n, the moments about m and l
};

/// The water's push on the facets of each tetrahedron, in the order of `Layout::chunk_tets`.
struct PoreStresses {
    std::vector<float> intact;  ///< b p
    /// (1 - b) p, which adds in proportion to a facet's damage. None if every Biot coefficient is constant.
    std::optional<std::vector<float>> damaged;
};

/// How much a tetrahedron's solid and its cracks have grown, in the kernel's units. It is padded to four
/// floats, which the kernel adds at once.
struct alignas(16) ChangeRecord : std::array<float, 4> {
    [[nodiscard]] float solid() const { return (*this)[0]; }
    [[nodiscard]] float cracks() const { return (*this)[1]; }
};

/// What lies between a sweep that does not push and the `push` that completes it.
struct PendingPush {
    explicit PendingPush(const Layout& layout);

    HugeVector<ChangeRecord> changes;  ///< in the order of `Layout::chunk_tets`
    /// By block: the parts of the step's jump on which the water does work.
    HugeVector<std::array<Lanes<float>, 3>> normal_steps;
    /// By pair of rows: what a stress of 1 on its two facets adds to `EdgeState::pore`.
    HugeVector<std::array<Lanes<float>, 3>> pair_loads;
};

struct KernelData {
    Layout layout;
    std::vector<KernelMaterial> materials;
    LawCode code = LawCode::vectorised;
    bool corotational = false;
    HugeVector<EdgeState> edges;  ///< by block
    /// By row, and within it by the index that its law gives each number. Block b starts at first_state[b].
    HugeVector<Lanes<float>> facet_states;
    std::vector<std::size_t> first_state;
    HugeVector<NodeRecord> increment;  ///< by node: this step's motion
    HugeVector<NodeRecord> force;      ///< by slot
    HugeVector<Lanes<float>> wetted;   ///< by block: 1, or 0 for an edge on which no pore pressure acts

    std::optional<PoreStresses> pore_stresses;  ///< present once there is water
    std::optional<PendingPush> pending_push;    ///< present once the pore pressures change in every step
    std::optional<LazyLaw> lazy;                ///< present unless every facet is evaluated in every step
    std::optional<TetStrains> tet_strains;      ///< present if a law feels its tetrahedron's volume
    std::optional<AddedStrain> added_strain;    ///< present if a material has elastic constants of its own
};

/// A sweep moves a chunk's edges by the increments, and updates their stresses.
struct Sweep {
    /// Whether it sets the chunk's slots to what its edges exert. If not, it sums the changes of volume, and
    /// leaves the forces to `kernel::push`, so that the pore pressures can follow in between.
    bool push = true;
    float pore_factor = 1;  ///< on the pore pressures
};

struct EdgeWork {
    double internal = 0;  ///< of the solid's stresses
    double added = 0;     ///< the part of `internal` that goes into the cells' added strain
    double fluid = 0;     ///< of the present pore pressures, over the step's motion

    EdgeWork& operator+=(const EdgeWork& other) {
        internal += other.internal;
        added += other.added;
        fluid += other.fluid;
        return *this;
    }
};

/// Sums over a joint's facets, in the kernel's units. All but the first are weighted by their area.
struct JointSums {
    double area = 0;
    double slip = 0, opening = 0, hydraulic_aperture = 0;
    Vec3 traction;  ///< along the n, m and l of the joint's plane

    JointSums& operator+=(const JointSums& other) {
        area += other.area;
        slip += other.slip;
        opening += other.opening;
        hydraulic_aperture += other.hydraulic_aperture;
        traction += other.traction;
        return *this;
    }
};

/// Where `read_facets` puts each field, by the mesh's facet numbers and in metres. Each must hold zeros
/// beforehand. Null skips a field.
struct FacetOutput {
    float* opening = nullptr;  ///< on a joint, the hydraulic aperture
    float* slip = nullptr;
    /// In m3: the area times the normal jump less the opening, or on a joint times the whole of it.
    float* swelling = nullptr;
};

namespace kernel {

EdgeWork sweep(KernelData& data, const Chunk& chunk, const Sweep& what);

/// Fills in the fields that `output` asks for, and returns the chunk's elastic energy.
double read_facets(const KernelData& data, const Chunk& chunk, const FacetOutput& output);

/// Over the chunk's edges of this material, which must be a joint's.
JointSums read_joint(const KernelData& data, const Chunk& chunk, std::size_t material);

/// Sums the pore pressure's share of the stress over each edge's facets.
void load_pores(KernelData& data, const Chunk& chunk);

/// Completes a sweep that did not push, with the pore pressures as they are now. Returns their work over it.
double push(KernelData& data, const Chunk& chunk, float pore_factor);

/// Sets the chunk's slots of `AddedStrain::stress` to what its edges' forces give.
void sum_stresses(KernelData& data, const Chunk& chunk);

/// Sets the volumetric strains of a range of blocks of tetrahedra, from their corners.
void strain_tets(TetStrains& tets, std::size_t first_block, std::size_t end_block);

/// One central-difference step of the chunk's nodes, whose `mobility` is dt^2 / mass, or 0 where they are
/// held. Returns the work that the local damping takes out.
double accelerate(KernelData& data, const Chunk& chunk, const NodeRecord* mobility, float damping);

/// The instruction sets that this build has and this processor runs, the widest first.
[[nodiscard]] std::vector<std::string> instruction_sets();
/// The name of the instruction set in use.
[[nodiscard]] std::string instruction_set();
/// Makes the kernel use one of those, from now on. Throws InputError for any other name.
void use_instruction_set(const std::string& name);

}  // namespace kernel
}  // namespace mldpm
