// Named columns of equal length: a run's history, or the curves made from it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace mldpm {

struct Column {
    std::string name;
    std::string units;  ///< SI, as "m3/s"; empty for a pure number
    std::vector<double> values;
    std::vector<std::string> labels{};  ///< for a column of choices, the words that 0, 1, ... stand for
};

struct Table {
    std::vector<Column> columns;

    [[nodiscard]] bool has(std::string_view name) const;
    /// Throws InputError if there is no such column.
    [[nodiscard]] const std::vector<double>& operator[](std::string_view name) const;
    /// The rows from `first` to `last`, both included.
    [[nodiscard]] Table part(std::size_t first, std::size_t last) const;
    /// Adds the rows of another table. A column that only one of the two has is NaN in the other's rows.
    void append(const Table& below);
    [[nodiscard]] std::size_t rows() const { return columns.empty() ? 0 : columns.front().values.size(); }
};

}  // namespace mldpm
