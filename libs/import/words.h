// A text file of keywords and numbers, read line by line or word by word.
#pragma once

#include "import/text_lines.h"
#include "lattice/mesh.h"

namespace mldpm {

class Words {
public:
    /// What follows a # on a line is left out, and a backslash at its end continues it.
    Words(std::string_view bytes, const std::string& name) : lines_(bytes, name) {}

    /// Moves to the next line that has a word; false at the end.
    [[nodiscard]] bool next_line();
    /// How many words are left on this line.
    [[nodiscard]] std::size_t left() const { return words_.size() - taken_; }
    /// Moves on to the next line if this one has no word left; false at the end.
    [[nodiscard]] bool find_word() { return left() > 0 || next_line(); }
    /// Moves past the next `keyword`, which is in lower case; false if there is none.
    [[nodiscard]] bool skip_past(std::string_view keyword);

    /// The next word of this line, in lower case. It stays the next.
    [[nodiscard]] std::string peek() const;
    /// Drops this many letters from the start of the next word, and the word if that is all of it.
    void drop_letters(std::size_t count);

    /// These take from this line, and throw InputError if it has no such thing.
    std::string keyword();
    double number(const std::string& meaning);
    Vec3 point();
    /// Up to a slash, after which OBJ names a texture and a normal.
    Index whole_number(const std::string& meaning);

    /// Throws InputError with the file and the line.
    [[noreturn]] void refuse(const std::string& cause) const;

private:
    [[nodiscard]] std::string_view next_word() const;

    TextLines lines_;
    std::vector<std::string_view> words_;
    std::size_t taken_ = 0;
};

}  // namespace mldpm
