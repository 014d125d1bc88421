#include "import/surface_file.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

#include "core/error.h"
#include "core/text.h"
#include "import/words.h"
#include "system/input.h"
#include "system/memory.h"

namespace mldpm {
namespace {

constexpr const char* export_again = "Export the surface again.";

/// A binary STL file is a free header, a count, and for each triangle a normal, three corners and two spare
/// bytes.
constexpr std::size_t stl_count_at = 80, stl_triangles_at = 84, stl_triangle_bytes = 50;

std::uint32_t little_endian(std::string_view bytes, std::size_t at) {
    std::uint32_t value = 0;
    for (std::size_t k = 0; k < 4; ++k) {
        value |= std::uint32_t{static_cast<unsigned char>(bytes[at + k])} << 8 * k;
    }
    return value;
}

std::size_t promised_size(std::string_view bytes) {
    return stl_triangles_at + stl_triangle_bytes * little_endian(bytes, stl_count_at);
}

void parse_binary_stl(std::string_view bytes, PolygonSoup& soup) {
    if (bytes.size() < promised_size(bytes)) {
        throw InputError(
            "{} is cut short, or is no STL, OBJ or OFF file: as binary STL it needs {} bytes, and it has "
            "{}.\n  {}",
            soup.name, promised_size(bytes), bytes.size(), export_again);
    }
    for (std::size_t at = stl_triangles_at; at < promised_size(bytes); at += stl_triangle_bytes) {
        auto& face = soup.faces.emplace_back();
        for (std::size_t corner = 1; corner <= 3; ++corner) {
            const auto along = [&](std::size_t axis) -> double {
                return std::bit_cast<float>(little_endian(bytes, at + 12 * corner + 4 * axis));
            };
            face.push_back(static_cast<Index>(soup.points.size()));
            soup.points.push_back({along(0), along(1), along(2)});
            if (!std::isfinite(norm(soup.points.back()))) {
                throw InputError("{}: triangle {} has a corner that is no number.\n  {}", soup.name,
                                 soup.faces.size(), export_again);
            }
        }
    }
}

void add_face(std::vector<Index> face, const Words& words, PolygonSoup& soup) {
    if (face.size() < 3) {
        words.refuse(fmt::format("a face needs three corners, and this one has {}", face.size()));
    }
    soup.faces.push_back(std::move(face));
}

void parse_ascii_stl(Words& words, PolygonSoup& soup) {
    constexpr std::array first_words{"solid",   "facet",    "outer",    "loop", "vertex",
                                     "endloop", "endfacet", "endsolid", "end",  "color"};
    std::vector<Index> face;
    do {
        const std::string first = words.peek();
        bool is_name = first.starts_with("solid") || first == "endsolid";
        if (!is_name && std::ranges::find(first_words, first) == first_words.end()) {
            words.refuse(fmt::format("\"{}\" is no word of an STL file", excerpt(first)));
        }
        // A line may hold a whole facet, or the whole file.
        while (words.left() > 0) {
            const std::string keyword = words.keyword();
            is_name = is_name && !(keyword == "outer" && words.left() > 0 && words.peek() == "loop");
            if (!is_name && keyword == "vertex") {
                face.push_back(static_cast<Index>(soup.points.size()));
                soup.points.push_back(words.point());
            } else if (!is_name && (keyword == "endloop" || (keyword == "end" && !face.empty()))) {
                add_face(std::exchange(face, {}), words, soup);
            }
        }
    } while (words.next_line());
    if (!face.empty()) {
        words.refuse("the file ends in the middle of a face");
    }
}

void parse_obj(Words& words, PolygonSoup& soup) {
    do {
        if (const std::string keyword = words.keyword(); keyword == "v") {
            soup.points.push_back(words.point());
        } else if (keyword == "f") {
            // A vertex is counted from 1, or backwards from -1.
            const auto count = static_cast<Index>(soup.points.size());
            std::vector<Index> face;
            while (words.left() > 0) {
                const Index number = words.whole_number("a vertex");
                if (number == 0 || std::abs(number) > count) {
                    words.refuse(fmt::format("there is no vertex {} among the {} so far", number, count));
                }
                face.push_back(number > 0 ? number - 1 : count + number);
            }
            add_face(std::move(face), words, soup);
        } else if (keyword == "surf") {
            throw InputError("{} has free-form surfaces.\n  Export it as a mesh of polygons.", soup.name);
        }
    } while (words.next_line());
}

/// How many letters of a file's first word are OFF's keyword: 0 if it starts with its counts, and none if
/// it is no OFF file. Letters before OFF announce colours or normals.
std::optional<std::size_t> off_keyword_length(std::string_view word) {
    const std::size_t start = std::min(word.find_first_not_of("stcn"), word.size());
    const std::size_t length = word.substr(start).starts_with("off") ? start + 3 : 0;
    return word.find_first_not_of("0123456789", length) == std::string_view::npos ? std::optional(length)
                                                                                  : std::nullopt;
}

/// With `by_line`, each vertex and face has a line of its own, where a colour or a normal may follow it.
/// Otherwise the numbers simply follow each other.
void parse_off(std::string_view bytes, bool by_line, PolygonSoup& soup) {
    Words words(bytes, soup.name);
    const auto advance = [&](bool to_next_line) -> Words& {
        if (!(to_next_line ? words.next_line() : words.find_word())) {
            words.refuse("the file ends before the last of its vertices and faces");
        }
        return words;
    };
    const auto within_item = [&]() -> Words& { return by_line ? words : advance(false); };
    advance(true);
    words.drop_letters(off_keyword_length(words.peek()).value_or(0));
    const Index points = advance(false).whole_number("the number of vertices");
    const Index faces = within_item().whole_number("the number of faces");
    if (!by_line && words.left() > 0) {
        words.whole_number("the number of edges");
    }
    for (Index k = 0; k < points; ++k) {
        soup.points.push_back(advance(by_line).point());
    }
    for (Index k = 0; k < faces; ++k) {
        std::vector<Index> face;
        for (Index left = advance(by_line).whole_number("the number of corners"); left > 0; --left) {
            face.push_back(within_item().whole_number("a vertex"));
            if (face.back() < 0 || face.back() >= points) {
                words.refuse(fmt::format("there is no vertex {} among the {}", face.back(), points));
            }
        }
        add_face(std::move(face), words, soup);
    }
    if (by_line ? words.next_line() : words.find_word()) {
        words.refuse(fmt::format("the file goes on after the {} faces that it announced", faces));
    }
}

void parse_off(std::string_view bytes, PolygonSoup& soup) {
    try {
        parse_off(bytes, true, soup);
    } catch (const InputError& by_line) {
        soup = {soup.name, {}, {}};
        try {
            parse_off(bytes, false, soup);
        } catch (const InputError&) {
            throw by_line;
        }
    }
}

/// The header of a binary STL file may start with "solid" too, so its size or its bytes have to tell.
bool is_binary(std::string_view bytes) {
    if (bytes.size() < stl_triangles_at) {
        return false;
    }
    if (bytes.size() == promised_size(bytes)) {
        return true;
    }
    // Of the texts only UTF-16 has zero bytes, and it has no two in a row.
    return bytes.substr(0, 1000).find(std::string_view("\0\0", 2)) != std::string_view::npos;
}

}  // namespace

PolygonSoup parse_surface(std::string_view bytes, const std::string& name) {
    PolygonSoup soup{name, {}, {}};
    if (is_binary(bytes)) {
        parse_binary_stl(bytes, soup);
    } else if (Words words(bytes, name); words.next_line()) {
        if (const std::string keyword = words.peek(); keyword.starts_with("solid") || keyword == "facet") {
            parse_ascii_stl(words, soup);
        } else if (off_keyword_length(keyword)) {
            parse_off(bytes, soup);
        } else {
            parse_obj(words, soup);
        }
    }
    if (soup.faces.empty()) {
        throw InputError(
            "{} has no faces, or is no STL, OBJ or OFF file.\n  Export the surface in one of those formats.",
            name);
    }
    return soup;
}

PolygonSoup read_surface(const std::string& path) {
    // The repair takes some twenty times the size of a binary file, and every corner needs an index.
    const std::size_t limit =
        std::min<std::size_t>(available_memory() / 20, std::numeric_limits<Index>::max());
    return parse_surface(read_file(path, limit), input_label(path));
}

}  // namespace mldpm
