// Text files whose lines are numbers, as mesh generators write them.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "import/text_lines.h"

namespace mldpm {

/// Steps through the rows. Blank lines are skipped, and so is all that follows `#` or `//` on a line.
class NumberRows {
public:
    /// `bytes` may be in any common encoding. `columns` names the numbers of a row, for messages.
    NumberRows(std::string_view bytes, std::string name, std::vector<std::string> columns);

    /// Moves to the next row; false at the end. Throws InputError unless it has a finite number per column.
    [[nodiscard]] bool next();
    [[nodiscard]] double operator[](std::size_t column) const { return values_[column]; }
    /// File name and line number of the current row, for messages, such as "mesh-data-tets.dat:21".
    [[nodiscard]] std::string place() const { return lines_.place(); }

private:
    TextLines lines_;
    std::vector<std::string> columns_;
    std::vector<double> values_;
};

}  // namespace mldpm
