// Between two evaluations of its facets, an edge is advanced as if they were all elastic, which takes only
// ten moments of their areas. Each block of edges is evaluated as often as keeps the correction small. See
// "The lazy law" in docs/model.md.
#pragma once

#include <cstdint>

#include "mechanics/layout.h"

namespace mldpm {

/// The sums over an edge's facets of their areas, and of those times their offsets along n, m and l.
struct AreaMoments {
    Lanes<float> area;
    std::array<Lanes<float>, 3> first;     ///< of n, m and l
    std::array<Lanes<float>, 3> squares;   ///< of nn, mm and ll
    std::array<Lanes<float>, 3> products;  ///< of ml, ln and nm
};

struct LazyLaw {
    /// The steps from one evaluation of a block to the next are a power of two, up to this.
    static constexpr std::uint8_t longest_interval = 16;

    struct Block {
        std::uint8_t interval = 1;
        /// 0 only if its last evaluation summed the volumes, and found no open crack.
        std::uint8_t may_be_open = 1;
    };

    LazyLaw(const Layout& layout, double stress_tolerance);

    /// Whether something that a block does every `interval` steps falls on this step. Neighbouring blocks go
    /// together, so that their facets stream from memory, and the groups take turns.
    [[nodiscard]] bool is_due(std::size_t block, std::size_t interval) const {
        constexpr std::size_t group = 64;
        return ((step + block / group) & (interval - 1)) == 0;
    }
    /// Sets a block's interval by its correction, which was over the tolerance or else perhaps over half of
    /// it.
    void adapt(std::size_t block, bool is_over, bool is_near) {
        std::uint8_t& interval = blocks[block].interval;
        interval = is_over   ? std::max(interval / 4, 1)
                   : is_near ? interval
                             : std::min<int>(2 * interval, longest_interval);
    }

    float tolerance;  ///< on an edge's mean stress, in its material's tensile strength
    std::uint64_t step = 0;
    HugeVector<AreaMoments> moments;  ///< by block
    std::vector<Block> blocks;
};

}  // namespace mldpm
