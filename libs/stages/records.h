// Lists of records as tables and as JSON, from one list of their fields. `columns` is that list: it calls its
// argument with each field's name, its units and a pointer to its member.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "core/table.h"
#include "stages/summary.h"

namespace mldpm {

/// A value that is absent becomes NaN.
template <typename Record, typename Columns>
Table table_of(const std::vector<Record>& records, const Columns& columns) {
    Table table;
    columns([&](const char* name, const char* units, auto member) {
        Column& column = table.columns.emplace_back(Column{name, units, {}});
        for (const Record& record : records) {
            column.values.push_back(std::optional<double>(record.*member).value_or(NAN));
        }
    });
    return table;
}

template <typename Record, typename Columns>
Summary summary_of(const Record& record, const Columns& columns) {
    Summary summary;
    columns([&](const char* name, const char* /*units*/, auto member) { summary.add(name, record.*member); });
    return summary;
}

template <typename Record, typename Columns>
std::vector<Summary> summaries_of(const std::vector<Record>& records, const Columns& columns) {
    std::vector<Summary> summaries;
    summaries.reserve(records.size());
    for (const Record& record : records) {
        summaries.push_back(summary_of(record, columns));
    }
    return summaries;
}

}  // namespace mldpm
