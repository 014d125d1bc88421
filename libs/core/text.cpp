#include "core/text.h"

#include <unicode/ucsdet.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

#include "core/error.h"

namespace mldpm {
namespace {

bool is_ascii(std::string_view text) {
    return std::all_of(text.begin(), text.end(), [](unsigned char byte) { return byte < 0x80; });
}

/// The form of Unicode that ICU finds most likely. Its guesses at other encodings are passed over, since it
/// ranks Latin-1 above valid UTF-8 in English prose.
std::string encoding_of(std::string_view sample) {
    constexpr int without_evidence = 10;  // ICU's confidence in an encoding that is merely possible
    UErrorCode status = U_ZERO_ERROR;
    const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
    ucsdet_setText(detector.getAlias(), sample.data(), static_cast<int>(sample.size()), &status);
    int count = 0;
    const UCharsetMatch** matches = ucsdet_detectAll(detector.getAlias(), &count, &status);
    for (int k = 0; k < count && ucsdet_getConfidence(matches[k], &status) > without_evidence; ++k) {
        if (std::string name = ucsdet_getName(matches[k], &status); name.starts_with("UTF")) {
            return name;
        }
    }
    return "windows-1252";
}

}  // namespace

std::string decode_text(std::string_view bytes) {
    // A large mesh is nearly always ASCII, and is then spared two copies.
    if (is_ascii(bytes) && bytes.find('\0') == std::string_view::npos) {
        return std::string(bytes);
    }
    if (bytes.size() > INT32_MAX / 2) {
        throw InputError(
            "a text of over 1 GiB has characters that are not ASCII.\n  Save it as plain ASCII.");
    }
    icu::UnicodeString text(bytes.data(), static_cast<int>(bytes.size()),
                            encoding_of(bytes.substr(0, 1U << 20U)).c_str());
    std::string decoded;
    return text.findAndReplace(u"\uFEFF", u"").toUTF8String(decoded);
}

std::string plain_punctuation(std::string_view text) {
    using Substitute = std::pair<std::string_view, std::string_view>;
    static constexpr auto substitutes = std::to_array<Substitute>({
        {"\u00A0", " "}, {"\u2002", " "}, {"\u2003", " "}, {"\u2007", " "}, {"\u2009", " "}, {"\u202F", " "},
        {"\u3000", " "}, {"\u200B", ""},  {"\uFEFF", ""},  {"\u2212", "-"}, {"\u2010", "-"}, {"\u2011", "-"},
        {"\u2013", "-"}, {"“", "\""},     {"”", "\""},     {"„", "\""},     {"«", "\""},     {"»", "\""},
        {"‘", "'"},      {"’", "'"},      {"‚", "'"},
    });
    std::string plain(text);
    if (is_ascii(text)) {
        return plain;
    }
    for (const auto& [from, to] : substitutes) {
        plain = replace_all(plain, from, to);
    }
    return plain;
}

std::string lower_case(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower) {
        if (letter >= 'A' && letter <= 'Z') {
            letter = static_cast<char>(letter - 'A' + 'a');
        }
    }
    return lower;
}

std::string_view trim(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    const std::size_t first = text.find_first_not_of(blanks);
    return first == std::string_view::npos ? ""
                                           : text.substr(first, text.find_last_not_of(blanks) + 1 - first);
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
    std::string result;
    for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
        result.append(text.substr(0, at)).append(to);
        text.remove_prefix(at + from.size());
    }
    return result.append(text);
}

std::string excerpt(std::string_view text) {
    std::size_t length = std::min<std::size_t>(text.size(), 100);
    while (length > 0 && length < text.size() && U8_IS_TRAIL(text[length])) {
        --length;
    }
    std::string line(text.substr(0, length));
    std::replace_if(
        line.begin(), line.end(), [](unsigned char c) { return c < 0x20 || c == 0x7F; }, ' ');
    return length < text.size() ? line + "..." : line;
}

}  // namespace mldpm
