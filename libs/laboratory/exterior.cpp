#include "laboratory/exterior.h"

#include <Eigen/LU>
#include <algorithm>
#include <map>

namespace mldpm {

Exterior::Exterior(const Mesh& mesh, const DualLattice& dual)
    : mesh_(mesh),
      bounds_(bounds(mesh)),
      triangles_(surface_triangles(mesh, dual)),
      outline_(find_outline(triangles_, 2)) {
    const IndexMap numbers(dual.boundary_tets.size());
    own_triangles_.begin = numbers.first();
    own_triangles_.end = numbers.first() + numbers.size();
    for (std::size_t k = 0; k < triangles_.size(); ++k) {
        triangles_[k].part = outline_.parts[k];
    }
}

Pressure Exterior::pressure(const Choice& chosen) const {
    std::vector<Corner> corners;
    for (const Triangle& triangle : triangles_) {
        for (std::size_t k = 0; k < 3; ++k) {
            if (owns(triangle.nodes[k]) && chosen(triangle, triangle.corners[k])) {
                corners.push_back(
                    {triangle.nodes[k], triangle.nodes[(k + 1) % 3], triangle.nodes[(k + 2) % 3]});
            }
        }
    }
    std::ranges::stable_sort(corners, {}, &Corner::node);
    return {corners};
}

std::vector<Support::Node> Exterior::nodes(const Choice& chosen) const {
    std::vector<Support::Node> found;
    const Pressure covered = pressure(chosen);
    for (const Corner& corner : covered.corners) {
        if (found.empty() || found.back().node != corner.node) {
            found.push_back({corner.node});
        }
    }
    return found;
}

std::vector<Roller> Exterior::rollers() const {
    // A node's triangles fall into smooth patches: those whose normals are within 45 degrees.
    std::map<Index, std::vector<Vec3>> patches;
    for (const Triangle& triangle : triangles_) {
        for (const Index node : triangle.nodes) {
            if (triangle.part == Part::top || !owns(node)) {
                continue;
            }
            // A wall's roller is level, even where the triangles of a curved wall lean, or it would carry
            // load.
            const Vec3 normal = triangle.part == Part::base ? Vec3{0, 0, triangle.outward.z}
                                                            : Vec3{triangle.outward.x, triangle.outward.y, 0};
            std::vector<Vec3>& sums = patches[node];
            const auto patch =
                std::ranges::find_if(sums, [&](Vec3 sum) { return dot(unit(sum), unit(normal)) > 0.707; });
            if (patch != sums.end()) {
                *patch += normal;
            } else if (norm(normal) > 0) {
                sums.push_back(normal);
            }
        }
    }
    std::vector<Roller> rollers;
    for (const auto& [node, sums] : patches) {
        const std::size_t first = rollers.size();
        for (const Vec3 sum : sums) {
            Vec3 normal = unit(sum);
            for (std::size_t k = first; k < rollers.size(); ++k) {
                normal -= dot(normal, rollers[k].normal) * rollers[k].normal;
            }
            if (norm(normal) > 0.1) {
                rollers.push_back({node, unit(normal)});
            }
        }
    }
    return rollers;
}

double Exterior::volume_gain(std::span<const Vec3> displacement, Kinematics kinematics) const {
    return global_sum(own_triangles_, [&](std::size_t k) {
        const auto [p, q, r] = triangles_[k].nodes;
        const Vec3 first = mesh_.nodes[q] - mesh_.nodes[p], second = mesh_.nodes[r] - mesh_.nodes[p];
        Vec3 twice_area = cross(first, second);
        if (kinematics == Kinematics::corotational) {
            // The mean of the area vector over the nodes' straight way to where they are.
            const Vec3 first_gain = displacement[q] - displacement[p];
            const Vec3 second_gain = displacement[r] - displacement[p];
            twice_area += (cross(first, second_gain) + cross(first_gain, second)) / 2 +
                          cross(first_gain, second_gain) / 3;
        }
        return dot(twice_area, displacement[p] + displacement[q] + displacement[r]) / 6;
    });
}

Gauge Exterior::swept_volume(const Choice& chosen) const {
    Gauge gauge;
    for_each_unit_load(pressure(chosen).corners, mesh_.nodes, [&](Index node, Vec3 force, Vec3) {
        gauge.terms.push_back({node, -force});
    });
    return gauge;
}

Gauge Exterior::elongation() const {
    Gauge gauge;
    for (const Part end : {Part::top, Part::base}) {
        const double area = end == Part::top ? outline_.top_area : outline_.base_area;
        const Gauge rise = swept_volume(on_part(end)).times(1 / area);
        for (const Gauge::Term& term : rise.terms) {
            gauge.terms.push_back({term.node, {0, 0, term.weight.z}});
        }
    }
    return gauge;
}

Gauge Exterior::lean(Vec3 direction) const {
    Gauge gauge = elongation().times(1 / outline_.height);
    for (Gauge::Term& term : gauge.terms) {
        term.weight = term.weight.z * direction;
    }
    return gauge;
}

Gauge Exterior::lateral_strain(Vec3 weights) const {
    Gauge gauge = swept_volume(on_part(Part::wall)).times(1 / mesh_volume(mesh_));
    for (Gauge::Term& term : gauge.terms) {
        term.weight = {weights.x * term.weight.x, weights.y * term.weight.y, 0};
    }
    return gauge;
}

std::vector<Exterior::Crossing> Exterior::crossings(Vec3 point, std::size_t axis, Vec3 direction) const {
    std::map<double, Gauge> by_place;
    for (const Triangle& triangle : triangles_) {
        // Barycentric weights of the line's trace, seen along the line.
        Gauge trace;
        double place = 0;
        for (std::size_t k = 0; k < 3; ++k) {
            const auto corner = [&](std::size_t j) { return triangle.corners[(k + j) % 3] - point; };
            const double weight =
                cross(corner(1), corner(2))[axis] / cross(corner(1) - corner(0), corner(2) - corner(0))[axis];
            if (std::abs(unit(triangle.outward)[axis]) > 1e-6 && weight >= -1e-9) {
                trace.terms.push_back({triangle.nodes[k], weight * direction});
                place += weight * corner(0)[axis];
            }
        }
        if (trace.terms.size() == 3) {
            std::erase_if(trace.terms, [&](const Gauge::Term& term) { return !owns(term.node); });
            by_place[place] = trace;
        }
    }
    std::vector<Crossing> traces;
    traces.reserve(by_place.size());
    for (const auto& [place, trace] : by_place) {
        traces.push_back({place, trace});
    }
    return traces;
}

Gauge Exterior::strain_near(Vec3 point, double radius, std::size_t axis) const {
    return fitted_strain(point, radius, axis, [](Vec3 place) { return std::hypot(place.x, place.y) <= 1; });
}

Gauge Exterior::strain_at_mid_height(std::size_t axis) const {
    return fitted_strain(centre(), size().z / 4, axis, [](Vec3 place) { return std::abs(place.z) <= 1; });
}

Gauge Exterior::fitted_strain(Vec3 point, double length, std::size_t axis, bool (*chosen)(Vec3)) const {
    std::vector<Index> near;
    std::vector<Eigen::Vector4d> places;
    Eigen::Matrix4d moments = Eigen::Matrix4d::Zero();
    for (std::size_t node = mesh_.own_nodes().begin; node < mesh_.own_nodes().end; ++node) {
        if (const Vec3 place = (mesh_.nodes[node] - point) / length; chosen(place)) {
            near.push_back(static_cast<Index>(node));
            places.emplace_back(place.x, place.y, place.z, 1);
            moments += places.back() * places.back().transpose();
        }
    }
    for (double& moment : moments.reshaped()) {
        moment = sum_over_ranks(moment);
    }
    const Eigen::Vector4d slope = moments.inverse().row(static_cast<Eigen::Index>(axis)) / length;
    const Vec3 direction = std::array<Vec3, 3>{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}[axis];
    Gauge gauge;
    for (std::size_t k = 0; k < near.size(); ++k) {
        gauge.terms.push_back({near[k], slope.dot(places[k]) * direction});
    }
    return gauge;
}

Gauge Exterior::aperture() const {
    const std::vector<Crossing> points = crossings(centre(), 0, {1, 0, 0});
    return points.empty() ? Gauge{} : points.back().motion + points.front().motion.times(-1);
}

}  // namespace mldpm
