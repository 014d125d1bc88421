// Decoding and cleaning of text in the encodings that editors and spreadsheets write.
#pragma once

#include <string>
#include <string_view>

namespace mldpm {

/// Converts any form of Unicode, or else Windows-1252, to UTF-8 without byte-order marks. Line endings are
/// kept, and an invalid character becomes U+FFFD.
[[nodiscard]] std::string decode_text(std::string_view bytes);

/// Replaces the typographic spaces, minus signs and quotes in UTF-8 `text` with their ASCII equivalents.
[[nodiscard]] std::string plain_punctuation(std::string_view text);

/// Converts ASCII letters to lower case and leaves all other characters as they are, whatever the locale.
[[nodiscard]] std::string lower_case(std::string_view text);

/// Returns `text` without its leading and trailing ASCII white space.
[[nodiscard]] std::string_view trim(std::string_view text);

[[nodiscard]] std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// Shortens a user's text to one line without control characters, for quoting in a message.
[[nodiscard]] std::string excerpt(std::string_view text);

}  // namespace mldpm
