#include "mechanics/layout.h"

#include <algorithm>
#include <numeric>
#include <span>
#include <utility>

#include "core/global.h"

namespace mldpm {
namespace {

/// Larger chunks have fewer ghosts; smaller ones keep their nodes in the first-level cache.
constexpr std::size_t most_facets_per_chunk = 32768;

void measure_edges(Layout& layout, const Mesh& mesh, const Edges& edges, const Rock& rock) {
    const IndexRange own = mesh.own_nodes();
    const auto count = sum_over_ranks<double>(edges.start[own.end] - edges.start[own.begin]);
    layout.longest_edge.resize(rock.materials.size());
    for (std::size_t node = own.begin; node < own.end; ++node) {
        for (Index edge = edges.start[node]; edge < edges.start[node + 1]; ++edge) {
            const double length = norm(mesh.nodes[edges.second[edge]] - mesh.nodes[node]);
            layout.length_unit += length / count;
            double& longest = layout.longest_edge[rock.of_edge[edge]];
            longest = std::max(longest, length);
        }
    }
    layout.length_unit = sum_over_ranks(layout.length_unit);
    for (double& longest : layout.longest_edge) {
        longest = largest_over_ranks(longest);
    }
}

/// Divides the own nodes into contiguous chunks with about equal numbers of facets.
std::vector<Chunk> cut_chunks(const Mesh& mesh, const Edges& edges) {
    auto node = static_cast<Index>(mesh.own_nodes().begin);
    const auto end = static_cast<Index>(mesh.own_nodes().end);
    const auto facets_of = [&](Index first, Index past_last) {
        return std::accumulate(edges.facets.begin() + edges.start[first],
                               edges.facets.begin() + edges.start[past_last], std::size_t{0});
    };
    const Ranges shares(facets_of(node, end), most_facets_per_chunk);
    std::vector<Chunk> chunks(shares.count);
    std::size_t facets = 0;
    for (std::size_t k = 0; k < chunks.size(); ++k) {
        chunks[k].first_node = node;
        for (; node < end && (facets < shares.end(k) || k + 1 == chunks.size()); ++node) {
            facets += facets_of(node, node + 1);
        }
        chunks[k].end_node = node;
    }
    return chunks;
}

std::size_t chunk_of(const Layout& layout, Index node) {
    return std::ranges::upper_bound(layout.chunks, node, {}, &Chunk::end_node) - layout.chunks.begin();
}

/// What goes into one chunk, in its order.
struct Contents {
    struct Edge {
        Index first, number;
        std::uint8_t material;
    };
    std::vector<Edge> edges;
    std::vector<std::size_t> block_starts;  ///< in `edges`, and then their end
    std::vector<Index> ghosts, tets;
};

Contents sorted_edges(const Chunk& chunk, const Edges& edges, const Rock& rock) {
    Contents contents;
    auto& [sorted, starts, ghosts, tets] = contents;
    for (Index node = chunk.first_node; node < chunk.end_node; ++node) {
        for (Index edge = edges.start[node]; edge < edges.start[node + 1]; ++edge) {
            sorted.push_back({node, edge, rock.of_edge[edge]});
            if (edges.second[edge] >= chunk.end_node) {
                ghosts.push_back(edges.second[edge]);
            }
        }
    }
    ghosts = sorted_distinct(std::move(ghosts));
    // Sort by material, because a block has only one, and then by the number of facets, to minimise padding.
    std::ranges::stable_sort(sorted, {}, [&](Contents::Edge edge) {
        return std::pair(edge.material, -edges.facets[edge.number]);
    });
    for (std::size_t k = 0; k < sorted.size(); ++k) {
        if (k == 0 || k == starts.back() + block_width || sorted[k].material != sorted[k - 1].material) {
            starts.push_back(k);
        }
    }
    starts.push_back(sorted.size());
    return contents;
}

/// Lists each tetrahedron in the chunks that its edges start in.
void share_out_tets(Layout& layout, std::vector<Contents>& contents, const Mesh& mesh) {
    std::vector<std::array<Index, 3>> chunks(mesh.tets.size());
    parallel_for(chunks.size(), [&](std::size_t tet) {
        std::array<Index, 4> nodes = mesh.tets[tet];
        std::ranges::sort(nodes);
        std::ranges::transform(std::span(nodes).first<3>(), chunks[tet].begin(), [&](Index node) {
            return mesh.own_nodes().contains(node) ? static_cast<Index>(chunk_of(layout, node)) : -1;
        });
    });
    for (Index tet = 0; tet < std::ssize(chunks); ++tet) {
        for (const Index chunk : chunks[tet]) {
            if (chunk >= 0 && (contents[chunk].tets.empty() || contents[chunk].tets.back() != tet)) {
                contents[chunk].tets.push_back(tet);
            }
        }
    }
    layout.chunk_tets.push_back(0);
    layout.tet_places.resize(mesh.tets.size());
    for (std::size_t k = 0; k < contents.size(); ++k) {
        layout.chunks[k].first_tet = layout.chunk_tets.size();
        for (const Index tet : std::exchange(contents[k].tets, {})) {
            *std::ranges::find(layout.tet_places[tet], 0) = static_cast<Index>(layout.chunk_tets.size());
            layout.chunk_tets.push_back(tet);
        }
        layout.chunks[k].end_tet = layout.chunk_tets.size();
    }
    layout.chunk_tets.shrink_to_fit();
}

/// Gives each chunk its ghost slots, blocks and rows.
void allot_room(Layout& layout, const std::vector<Contents>& contents, const Edges& edges) {
    auto slot = static_cast<Index>(edges.start.size() - 1);
    layout.first_row.push_back(0);
    for (std::size_t k = 0; k < contents.size(); ++k) {
        Chunk& chunk = layout.chunks[k];
        chunk.first_slot = slot;
        for (const Index node : contents[k].ghosts) {
            const std::size_t target = chunk_of(layout, node);
            (target < contents.size() ? layout.chunks[target].incoming : layout.outgoing)
                .push_back({node, slot++});
        }
        chunk.end_slot = slot;
        for (std::size_t block = 0; block + 1 < contents[k].block_starts.size(); ++block) {
            const Contents::Edge& fullest = contents[k].edges[contents[k].block_starts[block]];
            if (chunk.runs.empty() || chunk.runs.back().material != fullest.material) {
                chunk.runs.push_back({fullest.material, layout.first_row.size() - 1});
            }
            chunk.runs.back().end_block = layout.first_row.size();
            layout.first_row.push_back(layout.first_row.back() + edges.facets[fullest.number]);
        }
    }
    TetEdges padding{};
    padding.fill(padding_edge);
    layout.blocks.resize(layout.first_row.size() - 1);
    layout.rows.resize(layout.first_row.back());
    layout.pairs.resize(layout.rows.size() / 2);
    layout.tet_edges.resize(layout.pairs.size(), padding);
}

void order_sweep(Layout& layout, const std::vector<Contents>& contents, bool has_neighbours) {
    // A message may move only while both of its ranks wait for it. So all of them do the same share early,
    // even one with no chunk at the border.
    const std::size_t early = has_neighbours ? contents.size() / 8 : contents.size();
    for (std::size_t k = 0; k < contents.size(); ++k) {
        const std::vector<Index>& ghosts = contents[k].ghosts;
        const bool at_border = !ghosts.empty() && ghosts.back() >= layout.chunks.back().end_node;
        (at_border ? layout.border : layout.early.size() < early ? layout.early : layout.late).push_back(k);
    }
}

/// Returns the place of the first facet of each of the chunk's edges, as row * block_width + lane.
std::vector<std::size_t> fill_blocks(Layout& layout, const Chunk& chunk, const Contents& contents,
                                     const Mesh& mesh, const Edges& edges) {
    std::vector<std::size_t> places(contents.edges.size());
    for (std::size_t k = 0; k + 1 < contents.block_starts.size(); ++k) {
        const std::size_t start = contents.block_starts[k], end = contents.block_starts[k + 1];
        const std::size_t b = chunk.runs.front().first_block + k;
        EdgeBlock& block = layout.blocks[b];
        for (std::size_t lane = 0; lane < block_width; ++lane) {
            // Unused lanes repeat the block's last edge, with facets of zero area.
            const auto [first, edge, material] = contents.edges[std::min(start + lane, end - 1)];
            const Index second = edges.second[edge];
            const auto ghost = std::ranges::lower_bound(contents.ghosts, second) - contents.ghosts.begin();
            block.first[lane] = first;
            block.second[lane] = second;
            block.second_slot[lane] =
                second < chunk.end_node ? second : chunk.first_slot + static_cast<Index>(ghost);
            block.length[lane] =
                static_cast<float>(norm(mesh.nodes[second] - mesh.nodes[first]) / layout.length_unit);
            if (start + lane < end) {
                places[edge - edges.start[chunk.first_node]] = layout.first_row[b] * block_width + lane;
            }
        }
    }
    return places;
}

void fill_rows(Layout& layout, const Chunk& chunk, std::vector<std::size_t> next_places, const Mesh& mesh,
               const Edges& edges, const Planes& planes) {
    const double unit = layout.length_unit;
    for (std::size_t listed = chunk.first_tet; listed < chunk.end_tet; ++listed) {
        const Index tet = layout.chunk_tets[listed];
        const auto facets = tet_facets(mesh, tet);
        for (std::size_t k = 0; k < tet_edges.size(); ++k) {
            const auto [first, second] =
                std::minmax(mesh.tets[tet][tet_edges[k][0]], mesh.tets[tet][tet_edges[k][1]]);
            if (first < chunk.first_node || first >= chunk.end_node) {
                continue;
            }
            std::size_t& place = next_places[edges.find(first, second) - edges.start[chunk.first_node]];
            const std::size_t row = place / block_width, lane = place % block_width;
            place += 2 * block_width;
            layout.pairs[row / 2].tet[lane] = static_cast<Index>(listed - chunk.first_tet);
            layout.tet_edges[row / 2][lane] = static_cast<std::uint8_t>(k);
            const Vec3 edge = mesh.nodes[second] - mesh.nodes[first];
            const EdgeFrame frame = frame_along(edge);
            // A joint's facets are turned into its plane, and all act at their edge's midpoint.
            const Cut cut = planes.cut(mesh.nodes[first], mesh.nodes[second]);
            for (std::size_t side = 0; side < 2; ++side) {
                const Facet& facet = facets[2 * k + side];
                const Vec3 offset =
                    cut ? Vec3{} : frame.to_local(facet.centroid - mesh.nodes[first] - edge / 2);
                layout.rows[row + side].area[lane] =
                    static_cast<float>(cut.share * facet.area / (unit * unit));
                for (std::size_t axis = 0; axis < 3; ++axis) {
                    layout.rows[row + side].offset[axis][lane] = static_cast<float>(offset[axis] / unit);
                }
            }
        }
    }
}

}  // namespace

Layout lay_out(const Mesh& mesh, const Edges& edges, const Rock& rock) {
    Layout layout;
    measure_edges(layout, mesh, edges, rock);
    layout.chunks = cut_chunks(mesh, edges);
    std::vector<Contents> contents(layout.chunks.size());
    for_each_piece(contents.size(),
                   [&](std::size_t k) { contents[k] = sorted_edges(layout.chunks[k], edges, rock); });
    share_out_tets(layout, contents, mesh);
    allot_room(layout, contents, edges);
    order_sweep(layout, contents, mesh.node_map.has_neighbours());
    for_each_piece(contents.size(), [&](std::size_t k) {
        const Chunk& chunk = layout.chunks[k];
        fill_rows(layout, chunk, fill_blocks(layout, chunk, contents[k], mesh, edges), mesh, edges,
                  rock.planes);
    });
    return layout;
}

}  // namespace mldpm
