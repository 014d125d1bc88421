#include "case/assignment.h"

#include <algorithm>
#include <utility>

#include "core/error.h"
#include "core/text.h"

namespace mldpm {
namespace {

constexpr auto none = std::string_view::npos;

/// Removes the white space around a text, and then one pair of quotes.
std::string unquoted(std::string_view text) {
    text = trim(text);
    const bool is_quoted =
        text.size() > 1 && (text[0] == '"' || text[0] == '\'') && text.find(text[0], 1) == text.size() - 1;
    return std::string(is_quoted ? text.substr(1, text.size() - 2) : text);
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

TypedValue split_words(std::string_view text, const ValueType& type) {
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
    TypedValue words{{}, true};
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
