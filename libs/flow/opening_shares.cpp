#include "flow/opening_shares.h"

#include <algorithm>
#include <numeric>

#include "core/parallel.h"

namespace mldpm {

OpeningShares::OpeningShares(const Mesh& mesh)
    : mesh_(mesh), start_(mesh.nodes.size() + 1), around_(4 * mesh.tets.size()) {
    for (const auto& tet : mesh.tets) {
        for (const Index node : tet) {
            ++start_[node + 1];
        }
    }
    std::partial_sum(start_.begin(), start_.end(), start_.begin());
    std::vector<std::size_t> next = start_;
    for (Index tet = 0; tet < std::ssize(mesh.tets); ++tet) {
        for (const Index node : mesh.tets[tet]) {
            around_[next[node]++] = tet;
        }
    }
}

void OpeningShares::find(std::span<const double> room, std::span<const double> crack_volume,
                         std::span<float> shares) const {
    struct Sums {
        double room = 0, cracks = 0;
    };
    std::vector<Sums> by_node(mesh_.nodes.size());
    parallel_for(by_node.size(), [&](std::size_t node) {
        for (std::size_t k = start_[node]; k < start_[node + 1]; ++k) {
            by_node[node].room += room[around_[k]];
            by_node[node].cracks += crack_volume[around_[k]];
        }
    });
    parallel_for(mesh_.tets.size(), [&](std::size_t tet) {
        Sums near;
        for (const Index node : mesh_.tets[tet]) {
            near.room += by_node[node].room;
            near.cracks += by_node[node].cracks;
        }
        shares[tet] = near.cracks > 0 ? static_cast<float>(std::clamp(near.room / near.cracks, 0.0, 1.0)) : 1;
    });
}

}  // namespace mldpm
