#include "simulation/fracture.h"

#include <complex>
#include <numbers>

#include "core/global.h"

namespace mldpm {
namespace {

/// The opening at which a tetrahedron's rock has lost about two fifths of its tensile strength. A weaker
/// joint through it needs less.
double least_opening(const Mesh& mesh, const Rock& rock, std::size_t tet) {
    const Solid& solid = rock.in_tet(tet).solid;
    double strength = solid.tensile_strength;
    for (const Cut& cut : rock.planes.cuts(mesh, tet)) {
        if (cut) {
            strength =
                std::min(strength, rock.materials[cut.plane->material].solid.joint.value().tensile_strength);
        }
    }
    return solid.characteristic_length * strength / solid.normal_modulus / 4;
}

}  // namespace

Fracture find_fracture(const Mesh& mesh, const Rock& rock, const Storage& storage, Vec3 axis) {
    using Place = std::complex<double>;
    const IndexRange own = mesh.own_tets();
    const Field opened = storage.opened_volumes();
    Field opening(opened.size());
    parallel_for(own, [&](std::size_t tet) {
        if (opened[tet] > 0) {
            const double mean = opened[tet] / std::pow(storage.volume(tet), 2.0 / 3);
            opening[tet] = mean > least_opening(mesh, rock, tet) ? mean : 0;
        }
    });
    const double widest = -global_minimum(own, [&](std::size_t tet) { return -opening[tet]; }).value;
    if (widest == 0) {
        return {};
    }
    const auto is_open = [&](std::size_t tet) { return opening[tet] > widest / 20; };
    const auto place_of = [&](std::size_t tet) {
        const auto [i, j, k, l] = mesh.tets[tet];
        const Vec3 centre = (mesh.nodes[i] + mesh.nodes[j] + mesh.nodes[k] + mesh.nodes[l]) / 4 - axis;
        return Place(centre.x, centre.y);
    };
    // Squaring a place doubles its angle, so the two wings add up.
    const Place moment = global_sum(own, [&](std::size_t tet) {
        return is_open(tet) ? opened[tet] * place_of(tet) * place_of(tet) : Place();
    });
    const double azimuth = std::fmod(std::arg(moment) / 2 + std::numbers::pi, std::numbers::pi);
    double length = 0;
    for (const double sense : {1.0, -1.0}) {
        const Place backwards = -sense * std::polar(1.0, -azimuth);
        length -= global_minimum(own, [&](std::size_t tet) {
                      return is_open(tet) ? (place_of(tet) * backwards).real() : HUGE_VAL;
                  }).value;
    }
    return {length, azimuth};
}

}  // namespace mldpm
