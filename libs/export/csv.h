// Tables of numbers as comma-separated text.
#pragma once

#include <string>

#include "core/table.h"

namespace mldpm {

/// Formats `table` as CSV. The header appends each column's unit to its name, as in `stress_Pa` and
/// `inflow_m3_s`. Numbers are written without loss of precision and independently of the locale. A value that
/// is not finite is written as an empty cell.
[[nodiscard]] std::string csv_text(const Table& table);

}  // namespace mldpm
