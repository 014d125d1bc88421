// The values of --set, which unlike those of a TOML file need no quotes.
#pragma once

#include <string>
#include <string_view>

#include "case/value.h"

namespace mldpm {

/// Splits a value given on the command line into its words. Unlike in TOML, strings need no quotes.
[[nodiscard]] TypedValue split_words(std::string_view text, const ValueType& type);

/// Converts tables given on the command line, such as [{dip=60,spacing=1mm}], into one line of valid TOML by
/// putting quotes around their unquoted values.
[[nodiscard]] std::string inline_tables(std::string_view text);

}  // namespace mldpm
