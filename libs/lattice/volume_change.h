// What the solid tells the water in one tetrahedron.
#pragma once

namespace mldpm {

/// Volumes are in m3, and count from the unloaded state.
struct VolumeChange {
    double solid = 0;         ///< its facets' areas times the part of their normal jumps that is not crack
    double cracks = 0;        ///< their areas times their crack openings
    double cracked_area = 0;  ///< their areas times their damage, in m2; needed only by the split
};

}  // namespace mldpm
