#include "analysis/section.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "lattice/tessellation.h"

namespace mldpm {
namespace {

constexpr float outside = std::numeric_limits<float>::quiet_NaN();

std::vector<double> centres(double low, double high, double size) {
    std::vector<double> values(std::max(1L, std::lround((high - low) / size)));
    for (std::size_t k = 0; k < values.size(); ++k) {
        values[k] =
            (low + high) / 2 + (static_cast<double>(k) - static_cast<double>(values.size() - 1) / 2) * size;
    }
    return values;
}

double distance_to_segment(Vec3 point, Vec3 start, Vec3 end) {
    const Vec3 line = end - start;
    const double square = dot(line, line);
    const double along = square > 0 ? std::clamp(dot(point - start, line) / square, 0.0, 1.0) : 0;
    return norm(point - start - along * line);
}

}  // namespace

Section::Section(const Mesh& mesh, int across) {
    const auto [low, high] = bounds(mesh);
    y_ = (low.y + high.y) / 2;
    pixel_size_ = std::max(high.x - low.x, (high.z - low.z) / 2) / across;
    x_ = centres(low.x, high.x, pixel_size_);
    z_ = centres(low.z, high.z, pixel_size_);
    tets_.assign(x_.size() * z_.size(), -1);

    std::vector<Vec3> corners(4);
    for (std::size_t tet = 0; tet < mesh.tets.size(); ++tet) {
        std::ranges::transform(mesh.tets[tet], corners.begin(), [&](Index node) { return mesh.nodes[node]; });
        const Bounds box = bounds(corners);
        if (box.low.y > y_ || box.high.y < y_) {
            continue;
        }
        fill_tet(mesh, tet, box);
        const TetPoints points = tet_points(mesh, tet);
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            draw_facet(tet * facets_per_tet + k,
                       {points.edge[k / 2], points.face[facet_face[k]], points.centre});
        }
    }
    std::erase_if(strokes_, [&](const Stroke& stroke) { return tets_[stroke.pixel] < 0; });
}

template <typename Visit>
void Section::for_each_pixel(Bounds box, double margin, const Visit& visit) const {
    const auto first = [&](const std::vector<double>& axis, double low) {
        return static_cast<std::size_t>(std::ranges::lower_bound(axis, low - margin) - axis.begin());
    };
    for (std::size_t row = first(z_, box.low.z); row < z_.size() && z_[row] <= box.high.z + margin; ++row) {
        for (std::size_t k = first(x_, box.low.x); k < x_.size() && x_[k] <= box.high.x + margin; ++k) {
            visit(row * x_.size() + k, Vec3{x_[k], y_, z_[row]});
        }
    }
}

void Section::fill_tet(const Mesh& mesh, std::size_t tet, Bounds box) {
    // Without a tolerance, rounding could put a pixel centre on a face outside both of that face's
    // tetrahedra.
    const double slack = 1e-9 * pixel_size_;
    std::array<Vec3, 4> normals;
    for (int face = 0; face < 4; ++face) {
        normals[face] = unit(face_vector(mesh, tet, face));
    }
    for_each_pixel(box, slack, [&](std::size_t pixel, Vec3 centre) {
        for (int face = 0; face < 4; ++face) {
            if (dot(normals[face], centre - mesh.nodes[mesh.tets[tet][tet_faces[face][0]]]) > slack) {
                return;
            }
        }
        tets_[pixel] = static_cast<Index>(tet);
    });
}

void Section::draw_facet(std::size_t facet, const std::array<Vec3, 3>& corners) {
    std::vector<Vec3> ends;
    for (std::size_t k = 0; k < 3; ++k) {
        const Vec3 from = corners[k], to = corners[(k + 1) % 3];
        if ((from.y < y_) != (to.y < y_)) {
            ends.push_back(from + (y_ - from.y) / (to.y - from.y) * (to - from));
        }
    }
    if (ends.empty()) {
        return;
    }
    for_each_pixel(bounds(ends), pixel_size_, [&](std::size_t pixel, Vec3 centre) {
        if (distance_to_segment(centre, ends[0], ends[1]) <= pixel_size_) {
            strokes_.push_back({pixel, facet});
        }
    });
}

std::vector<float> Section::of_tets(std::span<const double> values) const {
    std::vector<float> picture(tets_.size());
    std::ranges::transform(tets_, picture.begin(),
                           [&](Index tet) { return tet < 0 ? outside : static_cast<float>(values[tet]); });
    return picture;
}

std::vector<float> Section::of_facets(std::span<const float> values) const {
    std::vector<float> picture(tets_.size());
    std::ranges::transform(tets_, picture.begin(), [](Index tet) { return tet < 0 ? outside : 0.0F; });
    for (const auto [pixel, facet] : strokes_) {
        picture[pixel] = std::max(picture[pixel], values[facet]);
    }
    return picture;
}

int section_pixels(std::size_t frames) {
    constexpr double most = 200, fewest = 32, frames_in_full = 12;
    const double share = frames_in_full / static_cast<double>(std::max<std::size_t>(frames, 1));
    return static_cast<int>(std::clamp(most * std::sqrt(share), fewest, most));
}

}  // namespace mldpm
