#include "mechanics/lazy_law.h"

#include "core/parallel.h"

namespace mldpm {

LazyLaw::LazyLaw(const Layout& layout, double stress_tolerance)
    : tolerance(static_cast<float>(stress_tolerance)),
      moments(layout.blocks.size()),
      blocks(layout.blocks.size()) {
    parallel_for(moments.size(), [&](std::size_t block) {
        AreaMoments& sums = moments[block];
        const IndexRange rows(layout.first_row[block], layout.first_row[block + 1]);
        for (const auto& [area, offset] : rows.of(layout.rows)) {
            for (std::size_t lane = 0; lane < block_width; ++lane) {
                sums.area[lane] += area[lane];
                for (std::size_t axis = 0; axis < 3; ++axis) {
                    sums.first[axis][lane] += area[lane] * offset[axis][lane];
                    sums.squares[axis][lane] += area[lane] * offset[axis][lane] * offset[axis][lane];
                    sums.products[axis][lane] +=
                        area[lane] * offset[(axis + 1) % 3][lane] * offset[(axis + 2) % 3][lane];
                }
            }
        }
    });
}

}  // namespace mldpm
