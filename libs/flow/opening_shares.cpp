#include "flow/opening_shares.h"

#include <algorithm>
#include <numeric>

namespace mldpm {

OpeningShares::OpeningShares(const Mesh& mesh)
    : mesh_(mesh),
      start_(mesh.nodes.size() + 1),
      around_(4 * mesh.own_tets().size()),
      room_(mesh.tets.size()),
      cracks_around_(mesh.nodes.size()),
      room_around_(mesh.nodes.size()) {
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

void OpeningShares::sum_around_nodes(std::span<const double> by_tet, std::vector<double>& sums,
                                     std::span<const double> wanted) const {
    parallel_for(sums.size(), [&](std::size_t node) {
        double sum = 0;
        const std::size_t end = wanted.empty() || wanted[node] != 0 ? start_[node + 1] : 0;
        for (std::size_t k = start_[node]; k < end; ++k) {
            sum += by_tet[around_[k]];
        }
        sums[node] = sum;
    });
    add_to_owners(mesh_.node_map, sums);
    update_ghosts(mesh_.node_map, sums);
}

void OpeningShares::divide(std::span<const double> crack_volume, std::span<float> shares) const {
    parallel_for(mesh_.own_tets(), [&](std::size_t tet) {
        double room = 0, cracks = 0;
        for (std::size_t corner = 0; corner < 4 && crack_volume[tet] != 0; ++corner) {
            room += room_around_[mesh_.tets[tet][corner]];
            cracks += cracks_around_[mesh_.tets[tet][corner]];
        }
        shares[tet] = cracks > 0 ? static_cast<float>(std::clamp(room / cracks, 0.0, 1.0)) : 1;
    });
}

}  // namespace mldpm
