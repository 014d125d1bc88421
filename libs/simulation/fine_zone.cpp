#include "simulation/fine_zone.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/global.h"
#include "lattice/grading.h"
#include "lattice/tessellation.h"

namespace mldpm {
namespace {

/// The share of the main crack that may lie beyond the fine zone.
constexpr double most_outside = 0.1;

/// A tetrahedron's part of the main crack: its facets' areas times their jumps squared, so that scattered
/// microcracks count for little. A facet whose jump is less than `least` is not yet a crack.
double crack_weight(const Mesh& mesh, const Frame& frame, std::size_t tet, double least) {
    std::array<double, facets_per_tet> squares{};
    for (std::size_t k = 0; k < facets_per_tet; ++k) {
        const double opening = frame.crack_opening[tet * facets_per_tet + k];
        const double slip = frame.crack_slip[tet * facets_per_tet + k];
        const double square = opening * opening + slip * slip;
        squares[k] = square > least * least ? square : 0;
    }
    double weight = 0;
    if (std::ranges::max(squares) > 0) {
        const auto facets = tet_facets(mesh, tet);
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            weight += facets[k].area * squares[k];
        }
    }
    return weight;
}

void check_crack(const Case& resolved, const Solid& solid, const Mesh& mesh, const Frame& frame,
                 std::vector<std::string>& warnings) {
    const Grading grading(resolved.grains, resolved.specimen.bore_diameter);
    // At this opening a facet has lost most of its tensile strength.
    const double least = solid.tensile_strength * solid.characteristic_length / solid.normal_modulus;
    std::vector<double> weight(mesh.tets.size()), distance(mesh.tets.size());
    parallel_for(mesh.own_tets(), [&](std::size_t tet) {
        const auto [i, j, k, l] = mesh.tets[tet];
        weight[tet] = crack_weight(mesh, frame, tet, least);
        distance[tet] = grading.distance((mesh.nodes[i] + mesh.nodes[j] + mesh.nodes[k] + mesh.nodes[l]) / 4);
    });
    const auto beyond = [&](double reach) {
        return global_sum(mesh.own_tets(),
                          [&](std::size_t tet) { return distance[tet] > reach ? weight[tet] : 0; });
    };
    const double whole = beyond(-HUGE_VAL), outside = beyond(grading.fine_reach);
    if (!(outside > most_outside * whole)) {
        return;
    }
    // The advice has a margin, because another mesh will have another crack.
    double reach = grading.fine_reach;
    while (beyond(reach) > most_outside / 2 * whole) {
        reach *= 1.1;
    }
    const bool spares_little = reach > 0.75 * largest_over_ranks(std::ranges::max(distance));
    warnings.push_back(
        fmt::format("{:.0f} % of the cracking lies outside the fine zone, among enlarged grains.\n  Make "
                    "the mesh again "
                    "with grains.fine_width = \"{:.0f} um\" or more{}.",
                    100 * outside / whole, std::ceil(1e6 * reach * grading.width_per_reach()),
                    spares_little ? ", or without that key, since it would then spare few grains" : ""));
}

/// An edge that crosses a layer takes its material, so where the edges span the gaps, all the rock does.
void check_bedding(const Case& resolved, const Mesh& mesh, std::vector<std::string>& warnings) {
    for (std::size_t family = 0; family < resolved.bedding.size(); ++family) {
        const Bedding& layers = resolved.bedding[family];
        const double allowed = std::max(layers.spacing / resolved.grains.longest_edge(), 1.0);
        if (layers.thickness < layers.spacing && largest_over_ranks(std::ranges::max(mesh.scale)) > allowed) {
            warnings.push_back(
                fmt::format("the largest grains are too coarse for the layers of bedding.{}, so the rock "
                            "between those is lost "
                            "among them.\n  Make the mesh again with grains.largest_scale = {:.1f}.",
                            family + 1, std::floor(10 * allowed) / 10));
        }
    }
}

}  // namespace

std::vector<std::string> grading_warnings(const Case& resolved, const Solid& solid, const Mesh& mesh,
                                          const Frame& frame) {
    std::vector<std::string> warnings;
    if (resolved.grains.fine_width) {
        check_crack(resolved, solid, mesh, frame, warnings);
    }
    check_bedding(resolved, mesh, warnings);
    return warnings;
}

}  // namespace mldpm
