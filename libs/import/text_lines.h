// The lines of a text file that holds a mesh, and the numbers on them.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace mldpm {

/// Splits `line` at any of the characters in `separators`, and omits empty fields.
[[nodiscard]] std::vector<std::string_view> split(std::string_view line, std::string_view separators);

class TextLines {
public:
    /// `bytes` may be in any common encoding, with any system's line ends.
    TextLines(std::string_view bytes, std::string name);

    /// Moves to the next line; false at the end.
    [[nodiscard]] bool next();
    /// The current line, without its line ending. The view is valid as long as this object exists.
    [[nodiscard]] std::string_view line() const { return std::string_view(text_).substr(start_, length_); }
    /// File name and number of the current line, for messages, such as "mesh-data-tets.dat:21".
    [[nodiscard]] std::string place() const;
    /// Parses `field`. Throws InputError unless it is a finite number; the message gives the file, the line
    /// and `meaning`, which says what the number stands for.
    [[nodiscard]] double number(std::string_view field, const std::string& meaning) const;

private:
    std::string text_, name_;
    std::size_t start_ = 0, length_ = 0, position_ = 0, count_ = 0;
};

}  // namespace mldpm
