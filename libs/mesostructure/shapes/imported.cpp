#include "mesostructure/shapes/imported.h"

#include <algorithm>
#include <optional>

#include "core/error.h"
#include "mesostructure/polyhedron.h"
#include "mesostructure/size_limits.h"
#include "system/child_process.h"

namespace mldpm {
namespace {

/// Runs `work` in a child process, since CGAL may crash or hang on a surface that it was not made for.
Surface surface_from_child(const std::string& name, double triangles, const std::function<Surface()>& work) {
    // The time limit is about fifty times the usual running time.
    const auto cpu_seconds = static_cast<unsigned>(60 + triangles / 100);
    const auto bytes_of = [](const auto& items) {
        return std::string(reinterpret_cast<const char*>(items.data()), items.size() * sizeof items[0]);
    };
    // The reply is the number of nodes, the nodes and the triangles; or 0 and the message of an InputError.
    const std::string reply = run_in_child(name, cpu_seconds, [&] {
        try {
            const Surface surface = work();
            return bytes_of(std::array{surface.nodes.size()}) + bytes_of(surface.nodes) +
                   bytes_of(surface.triangles);
        } catch (const InputError& refusal) {
            return bytes_of(std::array{std::size_t{0}}) + refusal.what();
        }
    });
    std::string_view left = reply;
    const auto take = [&]<typename Item>(std::vector<Item>& items, std::size_t count) {
        items.resize(count);
        left.remove_prefix(left.copy(reinterpret_cast<char*>(items.data()), count * sizeof(Item)));
    };
    std::vector<std::size_t> nodes;
    take(nodes, 1);
    if (nodes[0] == 0) {
        throw InputError("{}", left);
    }
    Surface surface;
    take(surface.nodes, nodes[0]);
    take(surface.triangles, left.size() / sizeof surface.triangles[0]);
    return surface;
}

double enclosed_volume(const Surface& surface) {
    double volume = 0;
    for (std::size_t k = 0; k < surface.triangles.size(); ++k) {
        volume += dot(surface.nodes[surface.triangles[k][0]] - surface.nodes[0], area_vector(surface, k)) / 3;
    }
    return std::abs(volume);
}

/// A shape bounded by an imported surface. It keeps the file's unit internally. `origin` is in that
/// unit, and has been taken off the surface's nodes.
class Imported : public Shape {
public:
    Imported(Surface surface, std::string name, double unit, Vec3 origin)
        : surface_(std::move(surface)),
          name_(std::move(name)),
          unit_(unit),
          origin_(origin),
          bounds_(mldpm::bounds(surface_.nodes)),
          volume_(enclosed_volume(surface_)),
          depth_(depth_below(surface_)) {
        for (std::size_t k = 0; k < surface_.triangles.size(); ++k) {
            area_ += norm(area_vector(surface_, k));
        }
    }

    double volume() const override { return volume_ * unit_ * unit_ * unit_; }
    double area() const override { return area_ * unit_ * unit_; }
    Bounds bounds() const override { return {unit_ * bounds_.low, unit_ * bounds_.high}; }
    Vec3 origin() const override { return unit_ * origin_; }
    double depth(Vec3 point) const override { return unit_ * depth_(point / unit_); }

    std::vector<ShapeLength> dimensions() const override {
        const Vec3 size = unit_ * (bounds_.high - bounds_.low);
        const auto length = [&](const char* part, double value) {
            return ShapeLength{"specimen.file", value,
                               fmt::format("(at specimen.unit = {}) {}", length_text(unit_), part)};
        };
        // The last is the side of a cube of the same volume per area. It finds the thin shell in a wide box.
        return {length("a width in x", size.x), length("a width in y", size.y), length("a height", size.z),
                length("a bulk (6 volume / area)", 6 * volume() / area())};
    }

    Surface surface(const Grains& grains, Random& random) const override {
        // Single precision drops the quotient's rounding, so a specimen scaled with its grains is the same
        // mesh.
        const double spacing = static_cast<float>(grains.surface_spacing / unit_);
        // The remeshing gives one node per spacing squared at this target, as counted on the tests' solids.
        // It draws no random number, but the least change of the target gives each seed, and each try, other
        // triangles.
        const double side = 1.15 * spacing * random.uniform(0.99, 1.01);
        // The shortest side allowed is twice the surface nodes' radius, at the default spacing.
        const double shortest = 0.74 * spacing;
        const double triangles =
            static_cast<double>(surface_.triangles.size()) + 2 * area_ / (spacing * spacing);
        const auto remeshed = [&](Surface marked) {
            const SharpEdges sharp = mark_sharp_edges(marked, spacing, random);
            return surface_from_child("CGAL's remeshing of " + name_, triangles,
                                      [&] { return remesh(marked, sharp, side, shortest); });
        };
        // A scan's roughness and a fine bevel pass for creases, and crowd the nodes. Once those are merged,
        // only the creases remain that a cell can follow.
        constexpr int most_smoothings = 4;
        Surface result = remeshed(surface_);
        for (int pass = 0; pass < most_smoothings && finest_detail(result, grains); ++pass) {
            result = remeshed(surface_from_child("CGAL's smoothing of " + name_, triangles,
                                                 [&] { return without_fine_detail(result, shortest); }));
        }
        if (const std::optional<Edge> detail = finest_detail(result, grains)) {
            const Vec3 from = result.nodes[detail->first], to = result.nodes[detail->second];
            throw InputError(
                "specimen.file has a detail of {} at {} in {}, which cannot be smoothed away, and these "
                "grains resolve none under {}.\n"
                "  Remove or enlarge the detail, or use finer grains.",
                length_text(unit_ * norm(to - from)), point_text(origin_ + (from + to) / 2), name_,
                length_text(surface_radius_ratio * grains.min_diameter));
        }

        // Remeshing leaves rounding errors in the z of nodes on the flat ends, so they are snapped back.
        const double rounding = 1e-9 * spacing;
        for (Vec3& node : result.nodes) {
            for (const double end : {bounds_.low.z, bounds_.high.z}) {
                node.z = std::abs(node.z - end) <= rounding ? end : node.z;
            }
            node = unit_ * node;
        }
        return result;
    }

private:
    /// An edge that puts a node inside its neighbour's sphere, which would fold their facets over.
    [[nodiscard]] std::optional<Edge> finest_detail(const Surface& result, const Grains& grains) const {
        for (const auto& [edge, triangles] : triangles_by_edge(result)) {
            if (unit_ * norm(result.nodes[edge.second] - result.nodes[edge.first]) <
                surface_radius_ratio * grains.min_diameter) {
                return edge;
            }
        }
        return std::nullopt;
    }

    Surface surface_;
    std::string name_;
    double unit_;
    Vec3 origin_;
    Bounds bounds_;
    double volume_, area_ = 0;
    std::function<double(Vec3)> depth_;
};

}  // namespace

std::unique_ptr<Shape> make_imported_shape(const PolygonSoup& soup, double unit, std::string_view axis) {
    const Surface stitched = stitch(soup);
    Surface oriented =
        surface_from_child("CGAL's repair of " + soup.name, static_cast<double>(stitched.triangles.size()),
                           [&] { return orient_and_check(stitched, soup.name); });
    // Map coordinates would leave the mesher too few digits.
    const auto [low, high] = bounds(oriented.nodes);
    const Vec3 origin = norm(low) > 1000 * norm(high - low) ? low : Vec3{};
    for (Vec3& node : oriented.nodes) {
        node = stood_up(node - origin, axis);
    }
    return std::make_unique<Imported>(std::move(oriented), soup.name, unit, stood_up(origin, axis));
}

}  // namespace mldpm
