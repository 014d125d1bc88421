// Young's modulus and Poisson's ratio from a tension or compression test.
#pragma once

#include <optional>
#include <utility>

#include "core/table.h"

namespace mldpm {

struct ElasticConstants {
    double axial_modulus = 0;  ///< Young's, or inside a rigid wall the oedometric one
    double poissons_ratio = 0;
    double kinetic_energy_ratio = 0;  ///< over the load's work, on average in the rows that were fitted
};

/// The first and the last row of the first stages that drive the end forwards while the ports' pressures
/// stay, and that do more than raise the stress all round. There are none if no stage does.
[[nodiscard]] std::optional<std::pair<std::size_t, std::size_t>> first_loading(const Table& curves,
                                                                               const Table& history);

/// Whether the specimen has yielded noticeably by the history's first row, so that it is no longer intact.
[[nodiscard]] bool starts_damaged(const Table& history);

/// Hooke's law, from least-squares slopes of every stress and strain while the curves are still linear. The
/// history's energy balance tells where that part ends, so the answer does not depend on how straight the
/// curve happens to look. There are none if the specimen yields before the second row.
[[nodiscard]] std::optional<ElasticConstants> elastic_constants(const Table& curves, const Table& history);

}  // namespace mldpm
