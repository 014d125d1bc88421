#include "core/index_map.h"

#include <algorithm>

#include "core/ranks.h"

namespace mldpm {
namespace {

std::vector<IndexMap::Neighbour> those_with_items(std::vector<std::vector<Index>> by_rank) {
    std::vector<IndexMap::Neighbour> neighbours;
    for (int rank = 0; rank < std::ssize(by_rank); ++rank) {
        if (!by_rank[rank].empty()) {
            neighbours.push_back({rank, std::move(by_rank[rank])});
        }
    }
    return neighbours;
}

}  // namespace

IndexMap::IndexMap(std::size_t own_count, std::vector<Index> ghosts, std::size_t ghosts_before)
    : own_count_(own_count), before_(ghosts_before), ghosts_(std::move(ghosts)) {
    for (const Index count : of_each_rank(static_cast<Index>(own_count))) {
        starts_.push_back(starts_.back() + count);
    }
    first_ = starts_[ranks().rank];

    std::vector<std::vector<Index>> places(ranks().count), wanted(ranks().count);
    for (std::size_t k = 0; k < ghosts_.size(); ++k) {
        const int rank = owner(ghosts_[k]);
        places[rank].push_back(static_cast<Index>(k < before_ ? k : k + own_count_));
        wanted[rank].push_back(ghosts_[k]);
    }
    owners_ = those_with_items(std::move(places));
    borrowers_ = those_with_items(trade(std::move(wanted)));
    for (Neighbour& borrower : borrowers_) {
        for (Index& item : borrower.items) {
            item = local(item);
        }
    }
}

IndexMap IndexMap::including(std::span<const Index> numbers) const {
    std::vector<Index> ghosts;
    if (ranks().count > 1) {
        std::ranges::remove_copy_if(numbers, std::back_inserter(ghosts),
                                    [&](Index one) { return owns(one); });
    }
    const std::vector<Index> distinct = sorted_distinct(std::move(ghosts));
    return IndexMap(own_count_, distinct, std::ranges::lower_bound(distinct, first_) - distinct.begin());
}

Index IndexMap::place_of_ghost(Index global) const {
    const auto found = std::ranges::lower_bound(ghosts_, global);
    if (found == ghosts_.end() || *found != global) {
        return -1;
    }
    const auto place = static_cast<std::size_t>(found - ghosts_.begin());
    return static_cast<Index>(place < before_ ? place : place + own_count_);
}

int IndexMap::owner(Index global) const {
    return static_cast<int>(std::ranges::upper_bound(starts_, global) - starts_.begin()) - 1;
}

std::vector<Index> sorted_distinct(std::vector<Index> numbers) {
    std::ranges::sort(numbers);
    return {numbers.begin(), std::unique(numbers.begin(), numbers.end())};
}

}  // namespace mldpm
