// A box of cubes, each of which is fluid, wall or a part of one of two reservoirs.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace mldpm {

enum class Voxel : std::uint8_t { outside, solid, fluid, inlet, outlet };

/// No fluid may lie in the outermost layer.
struct Voxels {
    std::array<std::ptrdiff_t, 3> size;
    std::vector<Voxel> kinds = std::vector<Voxel>(size[0] * size[1] * size[2]);

    /// Also the difference of two voxels' indices, from the differences of their places.
    [[nodiscard]] std::ptrdiff_t index(std::ptrdiff_t x, std::ptrdiff_t y, std::ptrdiff_t z) const {
        return (x * size[1] + y) * size[2] + z;
    }
};

}  // namespace mldpm
