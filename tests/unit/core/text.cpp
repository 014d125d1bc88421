#include "core/text.h"

#include <string>

#include "unit/catch.h"

using namespace mldpm;

namespace {

std::string bytes_of(std::u16string_view text, bool big_endian) {
    std::string bytes;
    for (const char16_t unit : text) {
        bytes += static_cast<char>(big_endian ? unit / 256 : unit % 256);
        bytes += static_cast<char>(big_endian ? unit % 256 : unit / 256);
    }
    return bytes;
}

}  // namespace

TEST_CASE("UTF-8 loses only its byte-order mark") {
    CHECK(decode_text("").empty());
    CHECK(decode_text("15 µm − 𝜎\r\n") == "15 µm − 𝜎\r\n");
    CHECK(decode_text("\uFEFF15 µm") == "15 µm");
    const std::string english = "the rock and the water in the test of the year, at 8 µm";
    CHECK(decode_text(english) == english);
}

TEST_CASE("UTF-16 is read in either order with a mark or without") {
    for (const bool big_endian : {false, true}) {
        CHECK(decode_text(bytes_of(u"\uFEFF15 µm − 𝜎\r\n", big_endian)) == "15 µm − 𝜎\r\n");
        CHECK(decode_text(bytes_of(u"15 µm − 𝜎\r\n", big_endian)) == "15 µm − 𝜎\r\n");
    }
}

TEST_CASE("broken UTF-16 becomes the replacement character") {
    CHECK(decode_text(bytes_of(u"\uFEFFx\xD835y\xDF0E", false)) == "x\uFFFDy\uFFFD");
    CHECK(decode_text(bytes_of(u"\uFEFFx", false).append("y")) == "x\uFFFD");
}

TEST_CASE("what is not UTF-8 is Windows-1252") {
    CHECK(decode_text("\x93\xB5m\xB2\x94 \x80\x96\x9F") == "“µm²” €–Ÿ");
    CHECK(decode_text("800\xB5m") == "800µm");
}

TEST_CASE("an excerpt is one short line of whole characters") {
    CHECK(excerpt("a\nb\x1B[0m") == "a b [0m");
    const std::string filler(99, 'x');
    CHECK(excerpt(filler + "µµ") == filler + "...");
}
