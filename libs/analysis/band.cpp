#include "analysis/band.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/parallel.h"
#include "lattice/tessellation.h"

namespace mldpm {
namespace {

/// The side of a column, in mean node spacings. A column must hold enough cracks to give quartiles, yet be
/// narrow enough that the band is nearly flat within it.
constexpr double column_spacings = 3;

struct Weighted {
    double value = 0, weight = 0;
};

/// The value below which `share` of the weight lies, or 0 if there are no values. Reorders them.
double quantile(std::span<Weighted> values, double share) {
    const auto total = [](std::span<const Weighted> part) {
        return std::transform_reduce(part.begin(), part.end(), 0.0, std::plus(),
                                     [](const Weighted& item) { return item.weight; });
    };
    double wanted = share * total(values);
    while (values.size() > 1) {
        const std::size_t half = values.size() / 2;
        std::ranges::nth_element(values, values.begin() + static_cast<std::ptrdiff_t>(half), {},
                                 &Weighted::value);
        const double below = total(values.first(half));
        if (below >= wanted) {
            values = values.first(half);
        } else {
            wanted -= below;
            values = values.subspan(half);
        }
    }
    return values.empty() ? 0 : values.front().value;
}

/// The cracks' extent along y or z, cut into equal parts.
struct BandAxis {
    double low = 0, step = 0;
    int count = 1;

    BandAxis(std::span<const Crack> cracks, float Crack::*coordinate, double side) {
        const auto [first, last] = std::ranges::minmax(cracks, {}, coordinate);
        low = first.*coordinate;
        const double extent = std::max(last.*coordinate - low, side);
        count = static_cast<int>(std::lround(extent / side));
        step = extent / count;
    }
    [[nodiscard]] int part(double at) const {
        return std::min(static_cast<int>((at - low) / step), count - 1);
    }
};

struct CrackColumn {
    std::span<Crack> cracks;
    double middle = 0;  ///< the x that halves its crack volume
    double weight = 0;
};

class Columns {
public:
    Columns(std::span<Crack> cracks, double side)
        : y_(cracks, &Crack::y, side),
          z_(cracks, &Crack::z, side),
          columns_(static_cast<std::size_t>(y_.count) * z_.count) {
        distribute(cracks, 0, columns_.size());
        parallel_for(columns_.size(), [&](std::size_t k) {
            std::vector<Weighted> places = normal_positions(columns_[k], 0, 0);
            columns_[k].middle = quantile(places, 0.5);
        });
        set_weights();
    }

    [[nodiscard]] double median_width() const {
        std::vector<Weighted> widths(columns_.size());
        parallel_for(columns_.size(), [&](std::size_t k) {
            const int i = static_cast<int>(k) / z_.count, j = static_cast<int>(k) % z_.count;
            std::vector<Weighted> places =
                normal_positions(columns_[k], rise(i, j, 1, 0) / y_.step, rise(i, j, 0, 1) / z_.step);
            widths[k] = {2 * (quantile(places, 0.75) - quantile(places, 0.25)), columns_[k].weight};
        });
        return quantile(widths, 0.5);
    }

private:
    [[nodiscard]] std::size_t index(int i, int j) const { return static_cast<std::size_t>(i) * z_.count + j; }

    /// Sorts the cracks in place into the columns [first, last).
    void distribute(std::span<Crack> cracks, std::size_t first, std::size_t last) {
        if (last - first == 1) {
            columns_[first].cracks = cracks;
            return;
        }
        const std::size_t middle = (first + last) / 2;
        const auto upper = std::partition(cracks.begin(), cracks.end(), [&](const Crack& crack) {
            return index(y_.part(crack.y), z_.part(crack.z)) < middle;
        });
        distribute({cracks.begin(), upper}, first, middle);
        distribute({upper, cracks.end()}, middle, last);
    }

    /// Sets each column's weight to its crack volume, capped at the 90th percentile of the cracked columns,
    /// so that the large gaps around a few loose grains do not dominate the median.
    void set_weights() {
        std::vector<Weighted> volumes;
        for (CrackColumn& column : columns_) {
            for (const Crack& crack : column.cracks) {
                column.weight += crack.volume;
            }
            if (column.weight > 0) {
                volumes.push_back({column.weight, 1});
            }
        }
        const double limit = quantile(volumes, 0.9);
        for (CrackColumn& column : columns_) {
            column.weight = std::min(column.weight, limit);
        }
    }

    /// How far the band moves in x with a step (di, dj): the median over the nine columns around (i, j).
    [[nodiscard]] double rise(int i, int j, int di, int dj) const {
        std::vector<Weighted> rises;
        for (int a = std::max(i - 1, 0); a + di <= std::min(i + 1, y_.count - 1); ++a) {
            for (int b = std::max(j - 1, 0); b + dj <= std::min(j + 1, z_.count - 1); ++b) {
                const CrackColumn& from = columns_[index(a, b)];
                const CrackColumn& to = columns_[index(a + di, b + dj)];
                if (const double weight = std::min(from.weight, to.weight); weight > 0) {
                    rises.push_back({to.middle - from.middle, weight});
                }
            }
        }
        return quantile(rises, 0.5);
    }

    /// The position of each of a column's cracks along the normal of a band with the slopes dx/dy and dx/dz,
    /// weighted by its volume.
    static std::vector<Weighted> normal_positions(const CrackColumn& column, double slope_y, double slope_z) {
        const Vec3 normal = unit({1, -slope_y, -slope_z});
        std::vector<Weighted> places;
        places.reserve(column.cracks.size());
        for (const Crack& crack : column.cracks) {
            places.push_back({dot(normal, {crack.x, crack.y, crack.z}), crack.volume});
        }
        return places;
    }

    BandAxis y_, z_;
    std::vector<CrackColumn> columns_;
};

}  // namespace

double band_width(std::vector<Crack> cracks, double column_side) {
    return cracks.empty() ? 0 : Columns(cracks, column_side).median_width();
}

double band_width(const Mesh& mesh, std::span<const float> crack_opening) {
    const auto is_open = [](float opening) { return opening > 0 && std::isfinite(opening); };
    const double spacing = true_spacing(mesh);
    const Vec3 origin = bounds(mesh).low;

    std::vector<Crack> cracks;
    cracks.reserve(static_cast<std::size_t>(std::ranges::count_if(crack_opening, is_open)));
    for (std::size_t tet = 0; tet < mesh.tets.size(); ++tet) {
        const auto openings = crack_opening.subspan(tet * facets_per_tet, facets_per_tet);
        if (std::ranges::none_of(openings, is_open)) {
            continue;
        }
        const auto facets = tet_facets(mesh, tet);
        for (std::size_t k = 0; k < facets_per_tet; ++k) {
            if (is_open(openings[k])) {
                const Vec3 place = facets[k].centroid - origin;
                cracks.push_back({static_cast<float>(place.x), static_cast<float>(place.y),
                                  static_cast<float>(place.z),
                                  static_cast<float>(facets[k].area * openings[k])});
            }
        }
    }
    return band_width(std::move(cracks), column_spacings * spacing);
}

}  // namespace mldpm
