#include "lattice/rock.h"

#include <algorithm>
#include <numbers>

#include "core/global.h"
#include "lattice/tessellation.h"

namespace mldpm {
namespace {

/// An edge is in a layer if its midpoint is, or if it crosses the layer's middle. So even a layer thinner
/// than a cell is a plane of weakness without gaps. The layers' offset counts from `centre`.
std::function<bool(Vec3, Vec3)> in_layers(const Bedding& bedding, Vec3 centre) {
    const double dip = bedding.dip * std::numbers::pi / 180, strike = bedding.strike * std::numbers::pi / 180;
    const Vec3 normal{std::sin(dip) * std::cos(strike), std::sin(dip) * std::sin(strike), std::cos(dip)};
    // A point's level is a whole number on the middle of each layer.
    const Vec3 levels_per_metre = normal / bedding.spacing;
    const double origin = (dot(normal, centre) + bedding.offset) / bedding.spacing;
    const double half_thickness = bedding.thickness / bedding.spacing / 2;
    return [=](Vec3 first, Vec3 second) {
        const double from = dot(levels_per_metre, first) - origin,
                     to = dot(levels_per_metre, second) - origin;
        return std::floor(from) != std::floor(to) ||
               std::abs(std::remainder((from + to) / 2, 1)) <= half_thickness;
    };
}

}  // namespace

Rock::Rock(const Material& material, const Mesh& mesh, const Edges& edges)
    : materials{material},
      of_edge(edges.second.size()),
      of_tet(mesh.tets.size()),
      of_cell(mesh.nodes.size()) {}

void Rock::fill(const Material& material, const Mesh& mesh, const Edges& edges,
                const std::function<bool(Vec3, Vec3)>& holds) {
    const auto number = static_cast<std::uint8_t>(materials.size());
    materials.push_back(material);
    const auto assign = [&](std::uint8_t& entry, Vec3 first, Vec3 second) {
        entry = holds(first, second) ? number : entry;
    };
    parallel_for(mesh.nodes.size(),
                 [&](std::size_t node) { assign(of_cell[node], mesh.nodes[node], mesh.nodes[node]); });
    parallel_for(of_edge.empty() ? 0 : mesh.nodes.size(), [&](std::size_t node) {
        for (Index edge = edges.start[node]; edge < edges.start[node + 1]; ++edge) {
            assign(of_edge[edge], mesh.nodes[node], mesh.nodes[edges.second[edge]]);
        }
    });
    parallel_for(mesh.tets.size(), [&](std::size_t tet) {
        const auto [i, j, k, l] = mesh.tets[tet];
        const Vec3 centroid = (mesh.nodes[i] + mesh.nodes[j] + mesh.nodes[k] + mesh.nodes[l]) / 4;
        assign(of_tet[tet], centroid, centroid);
    });
}

double Rock::lowest(double Solid::*constant) const {
    return std::ranges::min(materials, {}, [&](const Material& each) { return each.solid.*constant; }).solid.*
           constant;
}

double Rock::highest(double Solid::*constant) const {
    return std::ranges::max(materials, {}, [&](const Material& each) { return each.solid.*constant; }).solid.*
           constant;
}

const Material& Rock::prevailing(const Mesh& mesh) const {
    std::vector<double> volumes;
    for (std::size_t material = 0; material < materials.size(); ++material) {
        volumes.push_back(global_sum(mesh.own_tets(), [&](std::size_t tet) {
            return of_tet[tet] == material ? tet_volume(mesh, tet) : 0;
        }));
    }
    return materials[std::ranges::max_element(volumes) - volumes.begin()];
}

Rock rock_of(const Case& resolved, const Mesh& mesh, const Edges& edges) {
    Rock rock({resolved.solid, resolved.pores}, mesh, edges);
    const auto [low, high] = bounds(mesh);
    for (const Bedding& layers : resolved.bedding) {
        rock.fill({layers.solid, layers.pores, "bedding." + std::to_string(rock.materials.size())}, mesh,
                  edges, in_layers(layers, (low + high) / 2));
    }
    return rock;
}

}  // namespace mldpm
