#include "mechanics/facet_archive.h"

#include <algorithm>

namespace mldpm {
namespace {

/// Where an edge lies in the layout, or the first of the two facets that a tetrahedron has on it.
struct Place {
    std::uint32_t block;
    std::uint16_t row;  ///< within the block
    std::uint8_t lane, material;
};

std::vector<Place> edges_in_order(const Layout& layout, const Chunk& chunk) {
    std::vector<Place> edges;
    for (const auto [material, first_block, end_block] : chunk.runs) {
        for (auto block = static_cast<std::uint32_t>(first_block); block < end_block; ++block) {
            for (std::uint8_t lane = 0; lane < block_width; ++lane) {
                if (layout.facet(chunk, layout.first_row[block], lane)) {
                    edges.push_back({block, 0, lane, static_cast<std::uint8_t>(material)});
                }
            }
        }
    }
    std::ranges::sort(edges, {}, [&](Place edge) {
        return std::pair(layout.blocks[edge.block].first[edge.lane],
                         layout.blocks[edge.block].second[edge.lane]);
    });
    return edges;
}

/// The first of the two facets that each tetrahedron has on each edge.
std::vector<Place> pairs_in_order(const Mesh& mesh, const Layout& layout, const Chunk& chunk,
                                  const std::vector<Place>& edges) {
    std::vector<Place> pairs;
    std::vector<std::pair<std::array<Index, 4>, std::uint32_t>> rows;
    for (const auto [block, first_row, lane, material] : edges) {
        rows.clear();
        for (std::size_t row = layout.first_row[block]; row < layout.first_row[block + 1]; row += 2) {
            if (const std::optional<std::size_t> facet = layout.facet(chunk, row, lane)) {
                std::ranges::sort(rows.emplace_back(mesh.tets[*facet / facets_per_tet], row).first);
            }
        }
        std::ranges::sort(rows);
        for (const auto& [corners, row] : rows) {
            pairs.push_back(
                {block, static_cast<std::uint16_t>(row - layout.first_row[block]), lane, material});
        }
    }
    return pairs;
}

/// Archives a Record for each place of each chunk. for_each_value(place, use) calls use(value) on each value
/// that goes into it.
template <typename Record, typename ForEachValue>
void archive_places(Archive& archive, const std::string& name, const std::vector<std::vector<Place>>& places,
                    const ForEachValue& for_each_value) {
    std::vector<std::size_t> starts{0};
    for (const std::vector<Place>& of_chunk : places) {
        starts.push_back(starts.back() + of_chunk.size());
    }
    std::vector<Record> records(starts.back());
    const auto pair_up = [&](const auto& assign) {
        for_each_piece(places.size(), [&](std::size_t chunk) {
            Record* record = records.data() + starts[chunk];
            for (const Place place : places[chunk]) {
                for_each_value(place, [&, stored = record++->begin()](auto& value) mutable {
                    assign(*stored++, value);
                });
            }
        });
    };
    pair_up([](auto& stored, const auto& value) { stored = value; });
    archive.part(name, std::span(records));
    if (archive.restores()) {
        pair_up([](const auto& stored, auto& value) { value = stored; });
    }
}

}  // namespace

void archive_facets(Archive& archive, const Mesh& mesh, KernelData& data) {
    const Layout& layout = data.layout;
    std::vector<std::vector<Place>> edges(layout.chunks.size()), pairs(layout.chunks.size());
    for_each_piece(layout.chunks.size(), [&](std::size_t k) {
        edges[k] = edges_in_order(layout, layout.chunks[k]);
        pairs[k] = pairs_in_order(mesh, layout, layout.chunks[k], edges[k]);
    });

    // One array at a time, so that a save takes little memory.
    const auto of_edges = [&]<std::size_t size>(const char* name,
                                                std::array<Lanes<float>, size> EdgeState::*member) {
        archive_places<std::array<float, size>>(archive, name, edges, [&](Place edge, auto use) {
            for (Lanes<float>& component : data.edges[edge.block].*member) {
                use(component[edge.lane]);
            }
        });
    };
    of_edges("edge", &EdgeState::edge);
    of_edges("edge_rounding", &EdgeState::edge_rounding);
    of_edges("edge_m", &EdgeState::m);
    of_edges("edge_jump", &EdgeState::jump);
    of_edges("edge_resultant", &EdgeState::resultant);
    of_edges("edge_pore", &EdgeState::pore);
    archive_places<std::array<float, 1>>(archive, "edge_wetted", edges, [&](Place edge, auto use) {
        use(data.wetted[edge.block][edge.lane]);
    });

    if (data.lazy) {
        // On another number of ranks the blocks are other ones. Each then takes the values of one of its
        // edges, until its next evaluation.
        archive("lazy_step", data.lazy->step);
        archive_places<std::array<float, 2>>(archive, "edge_laziness", edges, [&](Place edge, auto use) {
            use(data.lazy->blocks[edge.block].interval);
            use(data.lazy->blocks[edge.block].may_be_open);
        });
    }
    if (data.added_strain) {
        archive_places<std::array<float, 4>>(archive, "edge_added_jump", edges, [&](Place edge, auto use) {
            for (Lanes<float>& component : data.added_strain->blocks[edge.block].jump) {
                use(component[edge.lane]);
            }
        });
    }

    // A facet whose law keeps fewer numbers than another's stores zeros for the rest.
    const std::size_t most = std::ranges::max(data.materials, {}, &KernelMaterial::state_size).state_size;
    for (std::size_t index = 0; index < most; ++index) {
        const auto of_pair = [&](Place pair, auto use) {
            const std::size_t size = data.materials[pair.material].state_size;
            for (std::size_t row = pair.row; row < pair.row + 2U && index < size; ++row) {
                use(data.facet_states[data.first_state[pair.block] + row * size + index][pair.lane]);
            }
        };
        archive_places<std::array<float, 2>>(archive, "facet_state_" + std::to_string(index), pairs, of_pair);
    }
}

}  // namespace mldpm
