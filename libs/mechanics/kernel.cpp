#include "mechanics/kernel.h"

#include <fmt/ranges.h>

#include <numbers>

#include "core/error.h"
#include "mechanics/facet_law.h"
#include "mechanics/kernel/instruction_sets.h"
#include "mechanics/subnormals.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mechanics/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mldpm::HWY_NAMESPACE {
namespace {
#include "mechanics/kernel/vector_number-inl.h"
#include "mechanics/kernel/algebra-inl.h"
#include "mechanics/kernel/added_strain-inl.h"
// clang-format on

/// The formula of volumetric_strain.h, rearranged so that it subtracts no two volumes.
[[gnu::flatten]] void strain_tets(TetStrains& tets, std::size_t first_block, std::size_t end_block) {
    for (std::size_t b = first_block; b < end_block; ++b) {
        for (std::size_t lane = 0; lane < block_width; lane += width) {
            const auto at = [&](std::size_t corner, std::size_t offset) HWY_ATTR {
                return gather(tets.corners.data(), tets.blocks[b].corners[corner].data() + lane, offset);
            };
            constexpr std::size_t motion = NodeRecord::linear_offset, place = NodeRecord::angular_offset;
            const Real3 origin = at(0, place), shift = at(0, motion);
            const Real3 p = at(1, place) - origin, q = at(2, place) - origin, r = at(3, place) - origin;
            const Real3 dp = at(1, motion) - shift, dq = at(2, motion) - shift, dr = at(3, motion) - shift;
            const Real3 new_q = tets.corotational ? q + dq : q, new_r = tets.corotational ? r + dr : r;
            const Real change =
                dot(dp, cross(new_q, new_r)) + dot(dq, cross(new_r, p)) + dot(dr, cross(p, q));
            store(change * load(tets.blocks[b].strain_per_change, lane), tets.by_tet[b], lane);
        }
    }
}

[[gnu::flatten]] void sum_stresses(KernelData& data, const BlockRun& run) {
    AddedStrain& added = *data.added_strain;
    const float weight = added.materials[run.material].weight;
    for (std::size_t b = run.first_block; b < run.end_block; ++b) {
        for (std::size_t lane = 0; lane < block_width; lane += width) {
            scatter_stress(added, data.layout.blocks[b], b, lane, load3(data.edges[b].resultant.data(), lane),
                           weight);
        }
    }
}

double accelerate(KernelData& data, const Chunk& chunk, const NodeRecord* mobility, float damping) {
    const hn::CappedTag<float, 8> d;
    auto work = hn::Zero(d);
    for (Index node = chunk.first_node; node < chunk.end_node; ++node) {
        for (std::size_t k = 0; k < 8; k += hn::Lanes(d)) {
            const auto force = hn::Load(d, data.force[node].data() + k);
            const auto before = hn::Load(d, data.increment[node].data() + k);
            const auto rate = hn::Load(d, mobility[node].data() + k);
            // Local damping (Cundall 1987): a share of the unbalanced force, always against the motion.
            const auto size = hn::IfThenElseZero(rate > hn::Zero(d), hn::Set(d, damping) * hn::Abs(force));
            const auto drag = hn::CopySign(size, before);
            const auto after = hn::MulAdd(rate, force - drag, before);
            hn::Store(after, d, data.increment[node].data() + k);
            work = hn::MulAdd(drag, before + after, work);
        }
    }
    return hn::GetLane(hn::SumOfLanes(d, work)) / 2;
}

std::int64_t target_in_use() {
    return HWY_TARGET;
}

}  // namespace
}  // namespace mldpm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mldpm {

HWY_EXPORT(strain_tets);
HWY_EXPORT(sum_stresses);
HWY_EXPORT(accelerate);
HWY_EXPORT(target_in_use);

namespace {

const EdgePasses& passes(const KernelData& data, const BlockRun& run) {
    return *data.materials[run.material].passes(data.code);
}

void clear_slots(HugeVector<NodeRecord>& sums, const Chunk& chunk) {
    std::fill(sums.data() + chunk.first_node, sums.data() + chunk.end_node, NodeRecord{});
    std::fill(sums.data() + chunk.first_slot, sums.data() + chunk.end_slot, NodeRecord{});
}

/// The instruction sets that can run here. Highway is asked only once, because choosing one target hides the
/// others from it.
const std::vector<std::int64_t>& targets() {
    static const std::vector<std::int64_t> all = hwy::SupportedAndGeneratedTargets();
    return all;
}

std::string name_of(std::int64_t target) {
    return target == HWY_AVX3 ? "AVX-512" : target == HWY_EMU128 ? "SCALAR" : hwy::TargetName(target);
}

}  // namespace

PendingPush::PendingPush(const Layout& layout)
    : changes(layout.chunk_tets.size()), normal_steps(layout.blocks.size()), pair_loads(layout.pairs.size()) {
    parallel_for(pair_loads.size(), [&](std::size_t pair) {
        auto& [force, moment_m, moment_l] = pair_loads[pair];
        for (const FacetRow& row : std::span(layout.rows).subspan(2 * pair, 2)) {
            for (std::size_t lane = 0; lane < block_width; ++lane) {
                force[lane] += row.area[lane];
                moment_m[lane] += row.area[lane] * row.offset[2][lane];
                moment_l[lane] -= row.area[lane] * row.offset[1][lane];
            }
        }
    });
}

EdgeWork kernel::sweep(KernelData& data, const Chunk& chunk, const Sweep& what) {
    const NoSubnormals guard;
    if (what.push) {
        clear_slots(data.force, chunk);
    } else {
        std::ranges::fill(IndexRange(chunk.first_tet, chunk.end_tet).of(data.pending_push->changes),
                          ChangeRecord{});
    }
    EdgeWork work;
    for (const BlockRun& run : chunk.runs) {
        const EdgePasses& of_law = passes(data, run);
        work += (what.push ? of_law.sweep_and_push : of_law.sweep_and_sum_volumes)(data, chunk, run,
                                                                                   what.pore_factor);
    }
    return work;
}

double kernel::read_facets(const KernelData& data, const Chunk& chunk, const FacetOutput& output) {
    const NoSubnormals guard;
    double energy = 0;
    for (const BlockRun& run : chunk.runs) {
        energy += passes(data, run).read_facets(data, chunk, run, output);
    }
    return energy;
}

JointSums kernel::read_joint(const KernelData& data, const Chunk& chunk, std::size_t material) {
    const NoSubnormals guard;
    const auto run = std::ranges::find(chunk.runs, material, &BlockRun::material);
    return run == chunk.runs.end() ? JointSums{} : passes(data, *run).read_joint(data, *run);
}

void kernel::load_pores(KernelData& data, const Chunk& chunk) {
    const NoSubnormals guard;
    for (const BlockRun& run : chunk.runs) {
        passes(data, run).load_pores(data, chunk, run);
    }
}

double kernel::push(KernelData& data, const Chunk& chunk, float pore_factor) {
    const NoSubnormals guard;
    clear_slots(data.force, chunk);
    double work = 0;
    for (const BlockRun& run : chunk.runs) {
        work += passes(data, run).push(data, chunk, run, pore_factor);
    }
    return work;
}

void kernel::sum_stresses(KernelData& data, const Chunk& chunk) {
    const NoSubnormals guard;
    clear_slots(data.added_strain->stress, chunk);
    for (const BlockRun& run : chunk.runs) {
        HWY_DYNAMIC_DISPATCH(sum_stresses)(data, run);
    }
}

void kernel::strain_tets(TetStrains& tets, std::size_t first_block, std::size_t end_block) {
    const NoSubnormals guard;
    HWY_DYNAMIC_DISPATCH(strain_tets)(tets, first_block, end_block);
}

double kernel::accelerate(KernelData& data, const Chunk& chunk, const NodeRecord* mobility, float damping) {
    const NoSubnormals guard;
    return HWY_DYNAMIC_DISPATCH(accelerate)(data, chunk, mobility, damping);
}

std::vector<std::string> kernel::instruction_sets() {
    std::vector<std::string> names;
    std::ranges::transform(targets(), std::back_inserter(names), name_of);
    return names;
}

std::string kernel::instruction_set() {
    return name_of(HWY_DYNAMIC_DISPATCH(target_in_use)());
}

void kernel::use_instruction_set(const std::string& name) {
    const auto target = std::ranges::find(targets(), name, name_of);
    if (target == targets().end()) {
        throw InputError("MLDPM_SIMD: this machine has no instruction set \"{}\".\n  Use one of {}.", name,
                         fmt::join(instruction_sets(), ", "));
    }
    hwy::SetSupportedTargetsForTest(*target);
    hwy::GetChosenTarget().Update(*target);
}

}  // namespace mldpm
#endif
