// The input is a particles file, a bar (|), and a tets file.
#include "import/ldpm_mesh.h"

#include <cmath>

#include "fuzz.h"

using namespace mldpm;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string_view text = as_text(data, size);
    const std::size_t bar = text.find('|');
    const NamedText particles{text.substr(0, bar), "particles"}, tets{text.substr(bar + 1), "tets"};
    if (const auto mesh = unless_refused([&] { return parse_ldpm_mesh(particles, tets, 1e-3, 1e-3); })) {
        for (const auto& [a, b, c, d] : mesh->tets) {
            const auto from_a = [&, origin = mesh->nodes.at(a)](Index node) {
                return mesh->nodes.at(node) - origin;
            };
            const double volume = dot(from_a(b), cross(from_a(c), from_a(d)));
            require(std::isfinite(volume) && volume != 0, "a tetrahedron has a volume");
        }
    }
    return 0;
}
