#include "case/tidy.h"

#include <algorithm>
#include <utility>

#include "core/error.h"
#include "core/text.h"

namespace mldpm {
namespace {

constexpr auto none = std::string_view::npos;

// The parser recurses once for each bracket and each dot of a key.
constexpr int deepest_nesting = 8;

/// Removes the first UTF-8 character.
std::string_view take_character(std::string_view& text) {
    std::size_t length = 1;
    while (length < text.size() && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80) {
        ++length;
    }
    const std::string_view character = text.substr(0, length);
    text.remove_prefix(character.size());
    return character;
}

/// Removes a string's content and its closing quote, and returns the content; nothing if it is not closed.
std::optional<std::string_view> take_until(std::string_view& text, std::string_view quote, bool or_curly) {
    std::string_view rest = text;
    while (!rest.empty()) {
        const std::string_view content = text.substr(0, text.size() - rest.size());
        if (rest.starts_with(quote)) {
            text = rest.substr(quote.size());
            return content;
        }
        const std::string_view character = take_character(rest);
        if (or_curly && plain_punctuation(character) == quote) {
            text = rest;
            return content;
        }
        if (character == "\\" && quote[0] == '"') {
            take_character(rest);
        }
    }
    return std::nullopt;
}

class Tidier {
public:
    std::string tidy(std::string_view line, const std::string& origin) {
        std::string result;
        int dots = 0;
        for (std::string_view rest = line; !rest.empty() && rest[0] != '#';) {
            const std::string_view typed = take_character(rest);
            std::string character = plain_punctuation(typed);
            if (character == "\"" || character == "'") {
                const bool curly = character != typed;
                if (rest.starts_with(character + character)) {
                    rest.remove_prefix(2);
                    character.append(2, character[0]);
                }
                // A curly quote within straight ones belongs to the text, unless nothing else closes it.
                std::optional<std::string_view> content = take_until(rest, character, curly);
                content = content ? content : take_until(rest, character, true);
                if (!content || plain_punctuation(rest.substr(0, 1)) == character.substr(0, 1)) {
                    refuse_line(origin, line, "the quotes do not pair up");
                }
                result.append(character).append(*content).append(character);
                continue;
            }
            if (!is_ascii(character)) {
                refuse_line(origin, line, fmt::format("\"{}\" may only stand within quotes", character));
            }
            depth_ += character == "[" || character == "{" ? 1 : 0;
            depth_ -= (character == "]" || character == "}") && depth_ > 0 ? 1 : 0;
            dots = character == "=" || character == "," ? 0 : dots + (character == "." ? 1 : 0);
            if (depth_ > deepest_nesting || dots > deepest_nesting) {
                throw InputError(
                    "{}: the case is nested more than {} levels deep.\n"
                    "  A case has only sections, tables of bedding, keys and flat lists.",
                    origin, deepest_nesting);
            }
            result += character;
        }
        return result;
    }

private:
    int depth_ = 0;  ///< a list may run over several lines
};

std::string_view likely_cure(std::string_view line) {
    const std::size_t equals = line.find('=');
    if (equals == none) {
        return "A line is a heading, as [specimen], or a key and its value, as diameter = \"0.5 mm\".";
    }
    const std::string_view value = trim(line.substr(equals + 1));
    if (value.find('\\') != none) {
        return "Separate the folders of a path with /, not \\.";
    }
    if (!value.empty() && value.find_first_not_of("0123456789+-.,eE") == none) {
        return "Write a number with a decimal point and a digit on both sides of it, as 0.55.";
    }
    return "Put a word, or a number with its unit, in quotes, as \"0.5 mm\", and a list in brackets.";
}

/// Without one pair of quotes around it.
std::string unquoted(std::string_view text) {
    text = trim(text);
    std::string_view rest = text;
    const std::string quote = plain_punctuation(take_character(rest));
    if (quote == "\"" || quote == "'") {
        const std::optional<std::string_view> content = take_until(rest, quote, true);
        if (content && rest.empty()) {
            return std::string(*content);
        }
    }
    return std::string(text);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> pieces;
    for (std::size_t end = text.find(separator); end != none; end = text.find(separator)) {
        pieces.push_back(text.substr(0, end));
        text.remove_prefix(end + 1);
    }
    pieces.push_back(text);
    return pieces;
}

}  // namespace

std::vector<std::string> tidy_lines(std::string_view bytes, const std::string& name) {
    if (bytes.size() > largest_case_file) {
        throw InputError(
            "{}: the file is too large for a case, which has at most {} KiB.\n"
            "  Check that this is the file you meant.",
            name, largest_case_file / 1024);
    }
    std::string text = replace_all(replace_all(decode_text(bytes), "\r\n", "\n"), "\r", "\n");
    if (text.ends_with('\x1A')) {  // the end-of-file mark of DOS
        text.pop_back();
    }
    if (text.find('\0') != none) {
        throw InputError(
            "{}: the file is not text, so it is not a case.\n"
            "  A case is TOML in UTF-8, as `mldpm-gen --print-case` prints it.",
            name);
    }
    std::vector<std::string> lines;
    Tidier tidier;
    for (const std::string_view line : split(text, '\n')) {
        lines.push_back(line.empty() ? "" : tidier.tidy(line, fmt::format("{}:{}", name, lines.size() + 1)));
    }
    return lines;
}

void refuse_line(std::string_view origin, std::string_view line, std::string_view cause) {
    const bool repeated = cause.find("redefine") != none;
    throw InputError("{}: `{}` is not valid TOML: {}.\n  {}", origin, excerpt(trim(line)), cause,
                     repeated ? "Give each section and each key once." : likely_cure(line));
}

Words split_words(std::string_view text, const ValueType& type) {
    using Form = ValueType::Form;
    const bool is_list = type.form == Form::list || type.form == Form::triple ||
                         (type.form == Form::sequence && trim(unquoted(text)).starts_with('['));
    if (!is_list) {
        return {{unquoted(text)}};
    }
    const std::string list = plain_punctuation(unquoted(text));
    std::string_view inner = trim(list);
    if (inner.starts_with('[') && inner.ends_with(']')) {
        inner = inner.substr(1, inner.size() - 2);
    }
    // Outside quotes a comma always separates, lest [8,16um] be read as 8.16 um.
    Words words{{}, true};
    std::string item;
    for (const std::string_view piece : split(inner, ',')) {
        item += piece;
        if (std::count_if(item.begin(), item.end(), [](char c) { return c == '"' || c == '\''; }) % 2 == 0) {
            words.items.push_back(unquoted(std::exchange(item, "")));
        } else {
            item += ',';
        }
    }
    if (!item.empty()) {
        throw InputError("the quotes in {} do not pair up.\n  Leave them out, as in [8um,16um].",
                         excerpt(text));
    }
    if (words.items.back().empty()) {
        words.items.pop_back();
    }
    return words;
}

std::string inline_tables(std::string_view text) {
    const std::string plain =
        replace_all(replace_all(plain_punctuation(unquoted(text)), "\r", " "), "\n", " ");
    std::string result;
    for (const std::string_view piece : split(plain, '=')) {
        // Each piece starts with a value, and goes on to the next key.
        const std::string_view rest = trim(piece);
        result += result.empty() ? "" : "=";
        const std::size_t list_end = rest.find(']');
        if (rest.starts_with('[') && list_end != none && rest.find_first_of("\"'{") > list_end) {
            const std::string items = replace_all(std::string(rest.substr(1, list_end - 1)), ",", "','");
            result +=
                fmt::format("[{}{}", trim(items).empty() ? "" : "'" + items + "'", rest.substr(list_end));
            continue;
        }
        const std::size_t end = std::min(rest.find_first_of(",}"), rest.size());
        const bool bare = rest.find_first_of("\"'[{") >= end;
        result +=
            bare ? fmt::format("'{}'{}", trim(rest.substr(0, end)), rest.substr(end)) : std::string(rest);
    }
    return result;
}

}  // namespace mldpm
