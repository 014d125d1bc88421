#include "lattice/edges.h"

#include <algorithm>
#include <numeric>

#include "core/parallel.h"

namespace mldpm {

Index Edges::find(Index a, Index b) const {
    const auto [low, high] = std::minmax(a, b);
    const auto found = std::lower_bound(second.begin() + start[low], second.begin() + start[low + 1], high);
    return static_cast<Index>(found - second.begin());
}

bool Edges::joins(Index a, Index b) const {
    const auto [lower, higher] = std::minmax(a, b);
    return std::binary_search(second.begin() + start[lower], second.begin() + start[lower + 1], higher);
}

Edges find_edges(const Mesh& mesh) {
    const auto for_each_tet_edge = [&](const auto& use) {
        for (const auto& tet : mesh.tets) {
            for (const auto& [i, j] : tet_edges) {
                use(std::min(tet[i], tet[j]), std::max(tet[i], tet[j]));
            }
        }
    };
    std::vector<std::size_t> bucket(mesh.nodes.size() + 1);
    for_each_tet_edge([&](Index low, Index) { ++bucket[low + 1]; });
    std::partial_sum(bucket.begin(), bucket.end(), bucket.begin());
    std::vector<Index> partners(bucket.back());
    std::vector<std::size_t> next = bucket;
    for_each_tet_edge([&](Index low, Index high) { partners[next[low]++] = high; });
    parallel_for(mesh.nodes.size(), [&](std::size_t node) {
        std::sort(partners.data() + bucket[node], partners.data() + bucket[node + 1]);
    });

    Edges edges;
    edges.start.push_back(0);
    for (std::size_t node = 0; node < mesh.nodes.size(); ++node) {
        for (std::size_t k = bucket[node]; k < bucket[node + 1]; ++k) {
            if (k == bucket[node] || partners[k] != partners[k - 1]) {
                edges.second.push_back(partners[k]);
                edges.facets.push_back(0);
            }
            edges.facets.back() += 2;  // each tetrahedron has two facets on each of its edges
        }
        edges.start.push_back(static_cast<Index>(edges.second.size()));
    }
    return edges;
}

EdgeFrame frame_along(Vec3 edge) {
    const Vec3 n = unit(edge);
    // m is made from the x axis, or from the y axis if the edge is too nearly parallel to x.
    const Vec3 m = unit(cross(n, std::abs(n.x) < 0.6 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
    return {n, m, cross(n, m)};
}

}  // namespace mldpm
