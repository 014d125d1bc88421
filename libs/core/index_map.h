// Which rank has which items of a distributed array, after the IndexMap of DOLFINx.
//
// Each rank owns a range of consecutive global numbers, and keeps copies ("ghosts") of some items that others
// own. Its local array holds some ghosts, then its own items, and then the other ghosts.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "core/parallel.h"

namespace mldpm {

using Index = std::int32_t;

class IndexMap {
public:
    /// A rank, and the local indices of the items that this one has in common with it.
    struct Neighbour {
        int rank = 0;
        std::vector<Index> items;
    };

    /// The map of an array of any size that is not distributed.
    IndexMap() = default;
    /// `ghosts` are global numbers, of which the first `ghosts_before` precede the own items. Collective.
    explicit IndexMap(std::size_t own_count, std::vector<Index> ghosts = {}, std::size_t ghosts_before = 0);

    /// The same own items, with a ghost for each foreign one of `numbers`. Local indices then ascend with the
    /// global numbers, so whatever was sorted stays so. Collective.
    [[nodiscard]] IndexMap including(std::span<const Index> numbers) const;

    /// The own part of a local array that has `size` items in all.
    [[nodiscard]] IndexRange own(std::size_t size) const {
        return {before_, size - (ghosts_.size() - before_)};
    }
    /// The size of a local array. A map that was constructed by default does not know it.
    [[nodiscard]] std::size_t size() const { return own_count_ + ghosts_.size(); }
    /// The global number of the first own item.
    [[nodiscard]] Index first() const { return first_; }
    [[nodiscard]] const std::vector<Index>& ghosts() const { return ghosts_; }

    [[nodiscard]] Index global(std::size_t local) const {
        return local < before_                 ? ghosts_[local]
               : local - before_ >= own_count_ ? ghosts_[local - own_count_]
                                               : first_ + static_cast<Index>(local - before_);
    }
    /// -1 for an item that this rank does not have. The ghosts must be in ascending order.
    [[nodiscard]] Index local(Index global) const {
        return owns(global) ? global - first_ + static_cast<Index>(before_) : place_of_ghost(global);
    }
    [[nodiscard]] bool owns(Index global) const {
        return global >= first_ && static_cast<std::size_t>(global - first_) < own_count_;
    }
    [[nodiscard]] int owner(Index global) const;

    /// The ranks that own this one's ghosts, and those that have ghosts of its own items.
    [[nodiscard]] const std::vector<Neighbour>& owners() const { return owners_; }
    [[nodiscard]] const std::vector<Neighbour>& borrowers() const { return borrowers_; }
    [[nodiscard]] bool has_neighbours() const { return !owners_.empty() || !borrowers_.empty(); }

private:
    [[nodiscard]] Index place_of_ghost(Index global) const;

    Index first_ = 0;
    std::size_t own_count_ = std::numeric_limits<Index>::max(), before_ = 0;
    std::vector<Index> starts_{0};  ///< rank k owns the numbers [starts_[k], starts_[k + 1])
    std::vector<Index> ghosts_;
    std::vector<Neighbour> owners_, borrowers_;
};

/// Each of the numbers once, in ascending order, as a list of ghosts must be.
[[nodiscard]] std::vector<Index> sorted_distinct(std::vector<Index> numbers);

}  // namespace mldpm
