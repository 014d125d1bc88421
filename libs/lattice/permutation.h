// Putting a mesh's arrays into another order. An order lists the old number of each new place.
#pragma once

#include <algorithm>
#include <vector>

#include "core/parallel.h"
#include "lattice/mesh.h"

namespace mldpm {

/// The new place of each old number.
[[nodiscard]] inline std::vector<Index> inverse(const std::vector<Index>& order) {
    std::vector<Index> place(order.size());
    for (std::size_t k = 0; k < order.size(); ++k) {
        place[order[k]] = static_cast<Index>(k);
    }
    return place;
}

/// Puts the items into `order`. An item may have several values in a row, or none.
template <typename T>
void reorder(std::vector<T>& values, const std::vector<Index>& order) {
    const std::size_t width = order.empty() ? 0 : values.size() / order.size();
    std::vector<T> result(values.size());
    parallel_for(order.size(), [&](std::size_t k) {
        std::copy_n(values.begin() + order[k] * width, width, result.begin() + k * width);
    });
    values = std::move(result);
}

}  // namespace mldpm
