#include "import/text_lines.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/error.h"
#include "core/text.h"
#include "core/units.h"

namespace mldpm {
namespace {

/// Decoded, with plain spaces for no-break ones and without the end-of-file mark of DOS.
std::string plain_text(std::string_view bytes) {
    std::string text = replace_all(decode_text(bytes), "\u00a0", " ");
    if (text.ends_with('\x1a')) {
        text.pop_back();
    }
    return text;
}

}  // namespace

std::vector<std::string_view> split(std::string_view line, std::string_view separators) {
    std::vector<std::string_view> fields;
    for (std::size_t start = line.find_first_not_of(separators); start < line.size();) {
        const std::size_t end = std::min(line.find_first_of(separators, start), line.size());
        fields.push_back(line.substr(start, end - start));
        start = line.find_first_not_of(separators, end);
    }
    return fields;
}

TextLines::TextLines(std::string_view bytes, std::string name)
    : text_(plain_text(bytes)), name_(std::move(name)) {}

bool TextLines::next() {
    if (position_ >= text_.size()) {
        return false;
    }
    const std::size_t end = std::min(text_.find_first_of("\r\n", position_), text_.size());
    start_ = position_;
    length_ = end - start_;
    position_ = end + (text_.compare(end, 2, "\r\n") == 0 ? 2 : 1);
    ++count_;
    return true;
}

double TextLines::number(std::string_view field, const std::string& meaning) const {
    // The plain notation first, for speed: a large mesh has millions of numbers.
    double value = 0;
    const auto [end, error] = std::from_chars(field.data(), field.data() + field.size(), value);
    if (error == std::errc() && end == field.data() + field.size() && std::isfinite(value)) {
        return value;
    }
    try {
        return parse_number(field);
    } catch (const InputError& refusal) {
        throw InputError("{}: {}: {}", place(), meaning, refusal.what());
    }
}

std::string TextLines::place() const {
    return fmt::format("{}:{}", name_, count_);
}

}  // namespace mldpm
