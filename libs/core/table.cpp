#include "core/table.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"

namespace mldpm {

bool Table::has(std::string_view name) const {
    return std::any_of(columns.begin(), columns.end(), [&](const Column& c) { return c.name == name; });
}

Table Table::part(std::size_t first, std::size_t last) const {
    Table rows;
    for (const Column& column : columns) {
        rows.columns.push_back(
            {column.name, column.units, {&column.values.at(first), &column.values.at(last) + 1}});
    }
    return rows;
}

void Table::append(const Table& below) {
    const std::size_t above = rows();
    for (const Column& column : below.columns) {
        if (!has(column.name)) {
            columns.push_back({column.name, column.units, std::vector<double>(above, NAN), column.labels});
        }
        std::ranges::copy(column.values,
                          std::back_inserter(std::ranges::find(columns, column.name, &Column::name)->values));
    }
    for (Column& column : columns) {
        column.values.resize(above + below.rows(), NAN);
    }
}

const std::vector<double>& Table::operator[](std::string_view name) const {
    for (const Column& column : columns) {
        if (column.name == name) {
            return column.values;
        }
    }
    throw InputError("the input has no column '{}'.\n  Rerun the stage that wrote it.", name);
}

}  // namespace mldpm
