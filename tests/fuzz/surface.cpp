// The input is an STL, OBJ or OFF file, which is read and stitched.
#include <algorithm>
#include <cmath>

#include "fuzz.h"
#include "import/surface_file.h"
#include "mesostructure/stitch.h"

using namespace mldpm;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const auto soup = unless_refused([&] { return parse_surface(as_text(data, size), "surface"); });
    if (!soup) {
        return 0;
    }
    for (const auto& face : soup->faces) {
        require(face.size() >= 3, "a face has three corners");
        for (const Index corner : face) {
            require(std::isfinite(norm(soup->points.at(corner))), "a corner is a finite point");
        }
    }
    if (const auto surface = unless_refused([&] { return stitch(*soup); })) {
        require(std::ranges::all_of(triangles_by_edge(*surface),
                                    [](const auto& edge) { return edge.second.size() == 2; }),
                "a stitched surface is closed");
    }
    return 0;
}
