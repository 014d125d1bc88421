// The facet laws of laws/registered.inc, as the rest of the solver sees them.
#pragma once

#include <string_view>
#include <vector>

#include "mechanics/kernel.h"

namespace mldpm {

/// The kernel's passes over a run of edges, compiled with one law for one number type.
struct EdgePasses {
    using Sweep = EdgeWork (*)(KernelData&, const Chunk&, const BlockRun&, float pore_factor);
    Sweep sweep_and_push, sweep_and_sum_volumes;
    void (*load_pores)(KernelData&, const Chunk&, const BlockRun&);
    double (*push)(KernelData&, const Chunk&, const BlockRun&, float pore_factor);
    double (*read_facets)(const KernelData&, const Chunk&, const BlockRun&, const FacetOutput&);
    JointSums (*read_joint)(const KernelData&, const BlockRun&);
};

/// kernel/facets-inl.h explains the first four members, which a law's class declares.
struct FacetLaw {
    std::string_view name;
    bool (*suits)(const Solid&);
    std::size_t state_size;
    bool feels_volume;
    const EdgePasses* (*passes)(LawCode);
};

/// The registered laws. A program may add its own before it builds a lattice.
[[nodiscard]] std::vector<FacetLaw>& facet_laws();

/// The law that has the name that the material asks for, and that suits it. Throws InputError unless there is
/// exactly one.
[[nodiscard]] FacetLaw facet_law_of(const Material& material);

}  // namespace mldpm
