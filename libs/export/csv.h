// Tables of numbers as comma-separated text.
#pragma once

#include <string>

#include "core/table.h"

namespace mldpm {

/// A header of names with their units appended, as `stress_Pa` and `inflow_m3_s`, then one line for each
/// row. Numbers read back to the last bit in any locale. One that is not finite leaves its cell empty.
[[nodiscard]] std::string csv_text(const Table& table);

}  // namespace mldpm
