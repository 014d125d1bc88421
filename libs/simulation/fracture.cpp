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

/// Places count from the bore's axis, with x as the real part and y as the imaginary one.
using Place = std::complex<double>;

struct OpenTet {
    Place place;
    double width = 0, opening = 0, crack_volume = 0;
};

double largest_of(const std::vector<OpenTet>& tets, const auto& value_of) {
    return -global_minimum(tets.size(), [&](std::size_t k) { return -value_of(tets[k]); }).value;
}

}  // namespace

Fracture find_fracture(const Mesh& mesh, const Rock& rock, const Storage& storage, Circle bore) {
    const Field opened = storage.opened_volumes();
    std::vector<OpenTet> open;
    for (std::size_t tet = mesh.own_tets().begin; tet < mesh.own_tets().end; ++tet) {
        if (opened[tet] <= 0) {
            continue;
        }
        const double width = std::cbrt(storage.volume(tet)), opening = opened[tet] / (width * width);
        if (opening > least_opening(mesh, rock, tet)) {
            const auto [i, j, k, l] = mesh.tets[tet];
            const Vec3 centre =
                (mesh.nodes[i] + mesh.nodes[j] + mesh.nodes[k] + mesh.nodes[l]) / 4 - bore.centre;
            open.push_back({{centre.x, centre.y}, width, opening, opened[tet]});
        }
    }
    constexpr double widths_in_a_gap = 3;
    double reach = bore.diameter / 2;
    for (double before = 0; reach > before;) {
        before = reach;
        reach = std::max(
            reach, largest_of(open, [&](const OpenTet& tet) {
                return std::abs(tet.place) < before + widths_in_a_gap * tet.width ? std::abs(tet.place) : 0;
            }));
    }
    std::erase_if(open, [&](const OpenTet& tet) { return std::abs(tet.place) > reach; });
    const double widest = largest_of(open, [](const OpenTet& tet) { return tet.opening; });
    if (widest <= 0) {
        return {};
    }
    std::erase_if(open, [&](const OpenTet& tet) { return tet.opening < widest / 20; });

    // Squaring a place doubles its angle, so the two wings add up.
    const Place moment = global_sum(
        open.size(), [&](std::size_t k) { return open[k].crack_volume * open[k].place * open[k].place; });
    const double azimuth = std::fmod(std::arg(moment) / 2 + std::numbers::pi, std::numbers::pi);
    const auto along = [&](const OpenTet& tet) { return (tet.place * std::polar(1.0, -azimuth)).real(); };
    return {largest_of(open, along) + largest_of(open, [&](const OpenTet& tet) { return -along(tet); }),
            azimuth};
}

}  // namespace mldpm
