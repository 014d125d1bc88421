#include "mechanics/tet_strains.h"

#include "mechanics/kernel.h"

namespace mldpm {

TetStrains::TetStrains(const Mesh& mesh, const Layout& layout, bool is_corotational)
    : corotational(is_corotational),
      blocks((mesh.tets.size() + block_width - 1) / block_width),
      displacement(mesh.nodes.size()),
      by_tet(blocks.size()),
      by_chunk(layout.chunk_tets.size()) {
    // Single precision has most digits to spare about the specimen's middle.
    const auto [low, high] = bounds(mesh);
    for (const Vec3 node : mesh.nodes) {
        corners.push_back(make_record({}, (node - (low + high) / 2) / layout.length_unit));
    }
    parallel_for(mesh.tets.size(), [&](std::size_t tet) {
        Block& block = blocks[tet / block_width];
        std::array<Vec3, 4> edges;
        for (std::size_t k = 0; k < 4; ++k) {
            block.corners[k][tet % block_width] = mesh.tets[tet][k];
            edges[k] = (mesh.nodes[mesh.tets[tet][k]] - mesh.nodes[mesh.tets[tet][0]]) / layout.length_unit;
        }
        block.strain_per_change[tet % block_width] =
            static_cast<float>(1 / (3 * dot(edges[1], cross(edges[2], edges[3]))));
    });
}

void TetStrains::leave_out(const AddedStrain& added, const Mesh& mesh) {
    added_by_tet.resize(mesh.tets.size());
    parallel_for(mesh.tets.size(), [&](std::size_t tet) {
        float sum = 0;
        for (const Index node : mesh.tets[tet]) {
            const NodeRecord& strain = added.strain[node];
            sum += added.materials[added.material_of_cell[node]].weight * (strain[0] + strain[1] + strain[2]);
        }
        added_by_tet[tet] = sum / 12;
    });
}

void TetStrains::follow(std::span<const NodeRecord> increments, const Layout& layout) {
    parallel_for(displacement.size(), [&](std::size_t node) {
        displacement[node] += increments[node].linear();
        for (std::size_t axis = 0; axis < 3; ++axis) {
            corners[node][axis] = static_cast<float>(displacement[node][axis]);
        }
    });
    const Ranges ranges(blocks.size(), Ranges::usual_length / block_width);
    for_each_piece(ranges.count, [&](std::size_t piece) {
        kernel::strain_tets(*this, ranges.begin(piece), ranges.end(piece));
    });
    parallel_for(by_chunk.size(), [&](std::size_t place) {
        const auto tet = static_cast<std::size_t>(layout.chunk_tets[place]);
        by_chunk[place] =
            by_tet[tet / block_width][tet % block_width] - (added_by_tet.empty() ? 0 : added_by_tet[tet]);
    });
}

}  // namespace mldpm
