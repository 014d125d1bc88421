// Prepares a case file for the TOML parser: restores the ASCII punctuation that a word processor replaces,
// and enforces the limits on the file's size and nesting.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "case/value.h"

namespace mldpm {

/// The lines of a case file in UTF-8, without comments, and with ASCII punctuation outside its strings.
/// Throws InputError, which starts with `name`, if the file is too large, too deeply nested or not text.
[[nodiscard]] std::vector<std::string> tidy_lines(std::string_view bytes, const std::string& name);

/// Throws InputError for a `line` that is not valid TOML. The message gives its location `origin`, the
/// `cause`, and the most likely correction.
[[noreturn]] void refuse_line(std::string_view origin, std::string_view line, std::string_view cause);

/// Splits a value given on the command line into its words. Unlike in TOML, strings need no quotes.
[[nodiscard]] Words split_words(std::string_view text, const ValueType& type);

/// Converts tables given on the command line, such as [{dip=60,spacing=1mm}], into one line of valid TOML by
/// putting quotes around their unquoted values.
[[nodiscard]] std::string inline_tables(std::string_view text);

}  // namespace mldpm
