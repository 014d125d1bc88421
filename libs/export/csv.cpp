#include "export/csv.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace mldpm {
namespace {

std::string heading(const Column& column) {
    std::string name = column.units.empty() ? column.name : column.name + "_" + column.units;
    std::replace(name.begin(), name.end(), '/', '_');
    return name;
}

}  // namespace

std::string csv_text(const Table& table) {
    std::string text;
    const auto add_line = [&](const auto& cell_of) {
        std::vector<std::string> cells(table.columns.size());
        std::transform(table.columns.begin(), table.columns.end(), cells.begin(), cell_of);
        text += fmt::format("{}\n", fmt::join(cells, ","));
    };

    add_line(heading);
    for (std::size_t row = 0; row < table.rows(); ++row) {
        add_line([row](const Column& column) {
            const double value = column.values.at(row);
            if (!std::isfinite(value)) {
                return std::string();
            }
            return column.labels.empty() ? fmt::format("{}", value)
                                         : column.labels.at(static_cast<std::size_t>(value));
        });
    }
    return text;
}

}  // namespace mldpm
