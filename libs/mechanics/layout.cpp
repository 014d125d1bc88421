#include "mechanics/layout.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/parallel.h"
#include "lattice/tessellation.h"

namespace mldpm {
namespace {

/// Larger chunks have fewer ghosts; smaller ones keep their nodes in the first-level cache.
constexpr std::size_t most_facets_per_chunk = 32768;

void measure_edges(Layout& layout, const Mesh& mesh, const Edges& edges, const Rock& rock) {
    layout.longest_edge.resize(rock.materials().size());
    for (std::size_t node = 0; node < mesh.nodes.size(); ++node) {
        for (Index edge = edges.start[node]; edge < edges.start[node + 1]; ++edge) {
            const double length = norm(mesh.nodes[edges.second[edge]] - mesh.nodes[node]);
            layout.length_unit += length / static_cast<double>(edges.second.size());
            double& longest =
                layout.longest_edge[rock.between(mesh.nodes[node], mesh.nodes[edges.second[edge]])];
            longest = std::max(longest, length);
        }
    }
}

/// Divides the nodes into contiguous chunks with about equal numbers of facets.
std::vector<Chunk> cut_chunks(const Mesh& mesh, const Edges& edges) {
    const Ranges shares(mesh.tets.size() * facets_per_tet, most_facets_per_chunk);
    const auto nodes = static_cast<Index>(mesh.nodes.size());
    std::vector<Chunk> chunks(shares.count);
    std::size_t facets = 0;
    Index node = 0;
    for (std::size_t k = 0; k < chunks.size(); ++k) {
        chunks[k].first_node = node;
        for (; node < nodes && (facets < shares.end(k) || k + 1 == chunks.size()); ++node) {
            facets = std::accumulate(edges.facets.begin() + edges.start[node],
                                     edges.facets.begin() + edges.start[node + 1], facets);
        }
        chunks[k].end_node = node;
    }
    return chunks;
}

/// Appends a chunk's blocks, and notes the place of each edge's first facet, as row * block_width + lane.
void add_blocks(Layout& layout, Chunk& chunk, const Mesh& mesh, const Edges& edges, const Rock& rock,
                std::vector<std::size_t>& place) {
    struct Entry {
        Index first, edge;
        std::uint8_t material;
    };
    std::vector<Entry> entries;
    std::map<Index, Index> ghosts;
    for (Index node = chunk.first_node; node < chunk.end_node; ++node) {
        for (Index edge = edges.start[node]; edge < edges.start[node + 1]; ++edge) {
            entries.push_back({node, edge, rock.between(mesh.nodes[node], mesh.nodes[edges.second[edge]])});
            if (edges.second[edge] >= chunk.end_node) {
                ghosts.emplace(edges.second[edge], 0);
            }
        }
    }
    chunk.end_slot = chunk.first_slot;
    for (auto& [node, slot] : ghosts) {
        slot = chunk.end_slot++;
        std::ranges::upper_bound(layout.chunks, node, {}, &Chunk::end_node)->incoming.push_back({node, slot});
    }
    // Sort by material, because a block has only one, and then by the number of facets, to minimise padding.
    std::ranges::stable_sort(
        entries, {}, [&](Entry entry) { return std::pair(entry.material, -edges.facets[entry.edge]); });

    chunk.first_block = layout.blocks.size();
    for (std::size_t start = 0, end = 0; start < entries.size(); start = end) {
        while (end < std::min(start + block_width, entries.size()) &&
               entries[end].material == entries[start].material) {
            ++end;
        }
        layout.material.push_back(entries[start].material);
        EdgeBlock& block = layout.blocks.emplace_back();
        for (std::size_t lane = 0; lane < block_width; ++lane) {
            // Unused lanes repeat the block's last edge, with facets of zero area.
            const auto [first, edge, material] = entries[std::min(start + lane, end - 1)];
            const Index second = edges.second[edge];
            block.first[lane] = first;
            block.second[lane] = second;
            block.second_slot[lane] = second < chunk.end_node ? second : ghosts[second];
            block.length[lane] =
                static_cast<float>(norm(mesh.nodes[second] - mesh.nodes[first]) / layout.length_unit);
            if (start + lane < end) {
                place[edge] = layout.first_row.back() * block_width + lane;
            }
        }
        layout.first_row.push_back(layout.first_row.back() + edges.facets[entries[start].edge]);
    }
    chunk.end_block = layout.blocks.size();
}

void add_facets(Layout& layout, const Mesh& mesh, const Edges& edges, std::vector<std::size_t> next_place) {
    // The two facets that a tetrahedron has on one edge lie in consecutive rows.
    std::vector<std::array<std::uint32_t, 6>> places(mesh.tets.size());
    for (std::size_t tet = 0; tet < mesh.tets.size(); ++tet) {
        for (std::size_t k = 0; k < tet_edges.size(); ++k) {
            const Index edge = edges.find(mesh.tets[tet][tet_edges[k][0]], mesh.tets[tet][tet_edges[k][1]]);
            places[tet][k] = static_cast<std::uint32_t>(next_place[edge]);
            next_place[edge] += 2 * block_width;
        }
    }

    Lanes<Index> none{};
    none.fill(-1);
    layout.rows.resize(layout.first_row.back());
    layout.facet_ids.resize(layout.first_row.back(), none);
    const double unit = layout.length_unit;
    parallel_for(mesh.tets.size(), [&](std::size_t tet) {
        const auto facets = tet_facets(mesh, tet);
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            const auto [i, j] = tet_edges[k / 2];
            const auto [first, second] = std::minmax(mesh.tets[tet][i], mesh.tets[tet][j]);
            const Vec3 edge = mesh.nodes[second] - mesh.nodes[first];
            const Vec3 offset = frame_along(edge).to_local(facets[k].centroid - mesh.nodes[first] - edge / 2);
            const std::size_t row = places[tet][k / 2] / block_width + k % 2;
            const std::size_t lane = places[tet][k / 2] % block_width;
            layout.facet_ids[row][lane] = static_cast<Index>(tet * facets_per_tet + k);
            layout.rows[row].area[lane] = static_cast<float>(facets[k].area / (unit * unit));
            for (std::size_t axis = 0; axis < 3; ++axis) {
                layout.rows[row].offset[axis][lane] = static_cast<float>(offset[axis] / unit);
            }
        }
    });
}

}  // namespace

Layout lay_out(const Mesh& mesh, const Edges& edges, const Rock& rock) {
    Layout layout;
    measure_edges(layout, mesh, edges, rock);
    layout.chunks = cut_chunks(mesh, edges);
    layout.blocks.reserve(edges.second.size() / block_width + layout.chunks.size());
    layout.first_row.push_back(0);

    std::vector<std::size_t> place(edges.second.size());
    auto next_slot = static_cast<Index>(mesh.nodes.size());
    for (Chunk& chunk : layout.chunks) {
        chunk.first_slot = next_slot;
        add_blocks(layout, chunk, mesh, edges, rock, place);
        next_slot = chunk.end_slot;
    }
    add_facets(layout, mesh, edges, std::move(place));
    return layout;
}

}  // namespace mldpm
