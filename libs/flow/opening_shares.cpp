#include "flow/opening_shares.h"

#include <algorithm>
#include <numeric>

namespace mldpm {

OpeningShares::OpeningShares(const Mesh& mesh)
    : mesh_(mesh),
      start_(mesh.nodes.size() + 1),
      around_(4 * mesh.own_tets().size()),
      by_tet_(mesh.tets.size()),
      by_node_(mesh.nodes.size()) {
    const IndexRange own = mesh.own_tets();
    for (const auto& tet : own.of(mesh.tets)) {
        for (const Index node : tet) {
            ++start_[node + 1];
        }
    }
    std::partial_sum(start_.begin(), start_.end(), start_.begin());
    std::vector<std::size_t> next = start_;
    for (std::size_t tet = own.begin; tet < own.end; ++tet) {
        for (const Index node : mesh.tets[tet]) {
            around_[next[node]++] = static_cast<Index>(tet);
        }
    }
}

void OpeningShares::sum_around_nodes() {
    parallel_for(by_node_.size(), [&](std::size_t node) {
        Gain sum;
        const IndexRange places(start_[node], start_[node + 1]);
        for (const Index tet : places.of(around_)) {
            sum += by_tet_[tet];
        }
        by_node_[node] = sum;
    });
    add_to_owners(mesh_.node_map, by_node_);
    update_ghosts(mesh_.node_map, by_node_);
}

}  // namespace mldpm
