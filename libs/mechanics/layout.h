// The memory layout of the lattice for the SIMD kernel. Edges are grouped into blocks of sixteen, one edge to
// a lane, and row k of a block holds the k-th facet of each of its edges. The layout depends on neither the
// instruction set nor the thread count. It holds the edges that start at this rank's own nodes. Lengths are
// in units of `Layout::length_unit`, which prevents underflow in single precision.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "core/huge_vector.h"
#include "lattice/rock.h"
#include "lattice/tessellation.h"

namespace mldpm {

/// Number of edges in a block.
constexpr std::size_t block_width = 16;

/// One value for each edge of a block, aligned for SIMD loads.
template <typename T>
struct alignas(64) Lanes : std::array<T, block_width> {};

/// A node's translation and rotation, or its force and moment. Each vector is padded with a zero to four
/// floats.
struct alignas(32) NodeRecord : std::array<float, 8> {
    /// Positions of the x components of the two vectors in the record.
    static constexpr std::size_t linear_offset = 0, angular_offset = 4;

    [[nodiscard]] Vec3 linear() const { return {(*this)[0], (*this)[1], (*this)[2]}; }
    [[nodiscard]] Vec3 angular() const { return {(*this)[4], (*this)[5], (*this)[6]}; }

    /// Adds `other` to this record. The copy rules out aliasing, so that the compiler can add all eight
    /// floats at once.
    void add(const NodeRecord& other) {
        const NodeRecord part = other;
        for (std::size_t k = 0; k < size(); ++k) {
            (*this)[k] += part[k];
        }
    }
};
[[nodiscard]] inline NodeRecord make_record(Vec3 linear, Vec3 angular) {
    const auto f = [](double value) { return static_cast<float>(value); };
    return {{f(linear.x), f(linear.y), f(linear.z), 0, f(angular.x), f(angular.y), f(angular.z), 0}};
}

/// The two nodes and the undeformed length of each edge in a block.
struct EdgeBlock {
    Lanes<Index> first, second;
    Lanes<Index> second_slot;  ///< receives the second node's force: the node's index, or a ghost slot
    Lanes<float> length;
};

/// One facet of each edge in a block. An edge with fewer facets than the block has rows is padded with facets
/// of zero area.
struct FacetRow {
    Lanes<float> area;
    std::array<Lanes<float>, 3> offset;  ///< of the centroid from the edge's midpoint, along n, m and l
};

/// The two facets that a tetrahedron has on an edge lie in two consecutive rows. This says whose they are.
struct RowPair {
    Lanes<Index> tet;  ///< its place in the chunk's part of `Layout::chunk_tets`; 0 for padding
};
/// For such a pair, the edge's number in its tetrahedron, as in `tet_edges`.
using TetEdges = std::array<std::uint8_t, block_width>;
constexpr std::uint8_t padding_edge = 0xFF;

/// Consecutive blocks of one material, and so of one law.
struct BlockRun {
    std::size_t material = 0, first_block = 0, end_block = 0;
};

/// A contiguous range of nodes and the edges that start at them, processed by one thread. A force on a node
/// of another chunk is accumulated in a ghost slot, an extra entry of the force array. The ghost slots are
/// then added to their nodes in a fixed order, so the result does not depend on the threads.
struct Chunk {
    struct Ghost {
        Index node, slot;
    };
    Index first_node = 0, end_node = 0;
    Index first_slot = 0, end_slot = 0;      ///< the ghosts that this chunk fills
    std::vector<BlockRun> runs;              ///< its edges
    std::size_t first_tet = 0, end_tet = 0;  ///< its part of `Layout::chunk_tets`
    std::vector<Ghost> incoming;             ///< other chunks' ghost slots for this chunk's nodes
};

struct Layout {
    double length_unit = 0;            ///< the mean edge length, in m
    std::vector<double> longest_edge;  ///< for each material, in m
    std::vector<Chunk> chunks;
    /// The chunks' numbers in the order of a sweep. Only those at the border have edges to other ranks'
    /// nodes, so the messages travel while the others are worked on.
    std::vector<std::size_t> early, border, late;
    std::vector<Chunk::Ghost> outgoing;  ///< the ghost slots for other ranks' nodes
    HugeVector<EdgeBlock> blocks;
    std::vector<std::size_t> first_row;  ///< block b has the rows [first_row[b], first_row[b + 1])
    HugeVector<FacetRow> rows;
    HugeVector<RowPair> pairs;        ///< for each two rows
    std::vector<TetEdges> tet_edges;  ///< for each two rows
    /// After one entry that no chunk uses, the tetrahedra that each chunk has facets in.
    std::vector<Index> chunk_tets;
    /// Each tetrahedron's places in `chunk_tets`, or 0. Its edges start at three nodes, so three are enough.
    std::vector<std::array<Index, 3>> tet_places;

    /// The number in the mesh of the facet in a lane of one of the chunk's rows. None for padding.
    [[nodiscard]] std::optional<std::size_t> facet(const Chunk& chunk, std::size_t row,
                                                   std::size_t lane) const {
        const std::size_t edge = tet_edges[row / 2][lane];
        if (edge == padding_edge) {
            return std::nullopt;
        }
        return chunk_tets[chunk.first_tet + pairs[row / 2].tet[lane]] * facets_per_tet + 2 * edge + row % 2;
    }

    /// Size of the force array: the number of nodes plus the number of ghost slots.
    [[nodiscard]] std::size_t slots() const { return static_cast<std::size_t>(chunks.back().end_slot); }
};

[[nodiscard]] Layout lay_out(const Mesh& mesh, const Edges& edges, const Rock& rock);

}  // namespace mldpm
