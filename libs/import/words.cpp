#include "import/words.h"

#include <algorithm>
#include <limits>

#include "core/error.h"
#include "core/text.h"

namespace mldpm {

bool Words::next_line() {
    words_.clear();
    taken_ = 0;
    bool goes_on = true;
    while ((goes_on || words_.empty()) && lines_.next()) {
        std::string_view line = trim(lines_.line().substr(0, lines_.line().find('#')));
        // The name of an STL solid may be a Windows path.
        goes_on = line.ends_with('\\') && !line.starts_with("solid");
        line.remove_suffix(goes_on ? 1 : 0);
        std::ranges::copy(split(line, " \t\f\v"), std::back_inserter(words_));
    }
    return !words_.empty();
}

bool Words::skip_past(std::string_view keyword) {
    while (find_word()) {
        if (this->keyword() == keyword) {
            return true;
        }
    }
    return false;
}

std::string_view Words::next_word() const {
    if (left() == 0) {
        refuse("the line lacks a number");
    }
    return words_[taken_];
}

std::string Words::peek() const {
    return lower_case(next_word());
}

void Words::drop_letters(std::size_t count) {
    words_[taken_] = next_word().substr(count);
    taken_ += words_[taken_].empty() ? 1 : 0;
}

std::string Words::keyword() {
    std::string word = peek();
    ++taken_;
    return word;
}

double Words::number(const std::string& meaning) {
    const double value = lines_.number(next_word(), meaning);
    ++taken_;
    return value;
}

Vec3 Words::point() {
    // Braces fix the order of the three.
    const Vec3 read{number("x"), number("y"), number("z")};
    // Beyond this, a volume would overflow.
    if (norm(read) > std::numeric_limits<float>::max()) {
        refuse("a coordinate is too large");
    }
    return read;
}

Index Words::whole_number(const std::string& meaning) {
    const double value = lines_.number(next_word().substr(0, next_word().find('/')), meaning);
    if (value != std::floor(value) || std::abs(value) > std::numeric_limits<Index>::max()) {
        refuse(fmt::format("{} cannot be {}", meaning, value));
    }
    ++taken_;
    return static_cast<Index>(value);
}

void Words::refuse(const std::string& cause) const {
    throw InputError("{}: {}.\n  Export the file again.", lines_.place(), cause);
}

}  // namespace mldpm
