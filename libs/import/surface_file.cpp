#include "import/surface_file.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <utility>

#include "core/error.h"
#include "core/text.h"
#include "import/text_lines.h"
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

/// The words of one line at a time, without comments.
class Words {
public:
    Words(std::string_view bytes, const std::string& name) : lines_(bytes, name) {}

    /// Moves to the next line that has a word; false at the end.
    bool next() {
        words_.clear();
        bool goes_on = true;
        while ((goes_on || words_.empty()) && lines_.next()) {
            std::string_view line = trim(lines_.line().substr(0, lines_.line().find('#')));
            goes_on = line.ends_with('\\') && !line.starts_with("solid");
            line.remove_suffix(goes_on ? 1 : 0);
            std::ranges::copy(split(line, " \t\f\v"), std::back_inserter(words_));
        }
        return !words_.empty();
    }

    [[nodiscard]] std::size_t size() const { return words_.size(); }
    [[nodiscard]] std::string keyword() const { return lower_case(words_.front()); }

    [[noreturn]] void refuse(const std::string& cause) const {
        throw InputError("{}: {}.\n  {}", lines_.place(), cause, export_again);
    }

    [[nodiscard]] Vec3 point(std::size_t first) const {
        const Vec3 read{lines_.number(word(first), "x"), lines_.number(word(first + 1), "y"),
                        lines_.number(word(first + 2), "z")};
        // Beyond this, a volume would overflow.
        if (norm(read) > std::numeric_limits<float>::max()) {
            refuse("a coordinate is too large");
        }
        return read;
    }

    /// Up to a slash, after which OBJ names a texture and a normal.
    [[nodiscard]] Index whole_number(std::size_t k, const std::string& meaning) const {
        const double value = lines_.number(word(k).substr(0, word(k).find('/')), meaning);
        if (value != std::floor(value) || std::abs(value) > std::numeric_limits<Index>::max()) {
            refuse(fmt::format("{} cannot be {}", meaning, value));
        }
        return static_cast<Index>(value);
    }

private:
    [[nodiscard]] std::string_view word(std::size_t k) const {
        if (k >= words_.size()) {
            refuse("the line lacks a number");
        }
        return words_[k];
    }

    TextLines lines_;
    std::vector<std::string_view> words_;
};

void add_face(std::vector<Index> face, const Words& words, PolygonSoup& soup) {
    if (face.size() < 3) {
        words.refuse(fmt::format("a face needs three corners, and this one has {}", face.size()));
    }
    soup.faces.push_back(std::move(face));
}

void parse_ascii_stl(Words& words, PolygonSoup& soup) {
    constexpr std::array passed_over{"solid", "facet", "outer", "endfacet", "endsolid", "end", "color"};
    std::vector<Index> face;
    while (words.next()) {
        if (const std::string keyword = words.keyword(); keyword == "vertex") {
            face.push_back(static_cast<Index>(soup.points.size()));
            soup.points.push_back(words.point(1));
        } else if (keyword == "endloop" || (keyword == "end" && !face.empty())) {
            add_face(std::exchange(face, {}), words, soup);
        } else if (std::ranges::find(passed_over, keyword) == passed_over.end()) {
            words.refuse(fmt::format("\"{}\" is no word of an STL file", excerpt(keyword)));
        }
    }
    if (!face.empty()) {
        words.refuse("the file ends in the middle of a face");
    }
}

void parse_obj(Words& words, PolygonSoup& soup) {
    do {
        if (const std::string keyword = words.keyword(); keyword == "v") {
            soup.points.push_back(words.point(1));
        } else if (keyword == "f") {
            // A vertex is counted from 1, or backwards from -1.
            const auto count = static_cast<Index>(soup.points.size());
            std::vector<Index> face;
            for (std::size_t k = 1; k < words.size(); ++k) {
                const Index number = words.whole_number(k, "a vertex");
                if (number == 0 || std::abs(number) > count) {
                    words.refuse(fmt::format("there is no vertex {} among the {} so far", number, count));
                }
                face.push_back(number > 0 ? number - 1 : count + number);
            }
            add_face(std::move(face), words, soup);
        } else if (keyword == "surf") {
            throw InputError("{} has free-form surfaces.\n  Export it as a mesh of polygons.", soup.name);
        }
    } while (words.next());
}

void parse_off(Words& words, PolygonSoup& soup) {
    const auto advance = [&] {
        if (!words.next()) {
            words.refuse("the file ends before the last of its vertices and faces");
        }
    };
    // The counts follow the keyword on its line or on the next.
    const std::size_t first = words.size() > 1 ? 1 : 0;
    if (first == 0) {
        advance();
    }
    const Index points = words.whole_number(first, "the number of vertices");
    const Index faces = words.whole_number(first + 1, "the number of faces");
    for (Index k = 0; k < points; ++k) {
        advance();
        soup.points.push_back(words.point(0));
    }
    for (Index k = 0; k < faces; ++k) {
        advance();
        std::vector<Index> face;
        for (Index left = words.whole_number(0, "the number of corners"); left > 0; --left) {
            face.push_back(words.whole_number(face.size() + 1, "a vertex"));
            if (face.back() < 0 || face.back() >= points) {
                words.refuse(fmt::format("there is no vertex {} among the {}", face.back(), points));
            }
        }
        add_face(std::move(face), words, soup);
    }
    if (words.next()) {
        words.refuse(fmt::format("the file goes on after the {} faces that it announced", faces));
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
    } else if (Words words(bytes, name); words.next()) {
        // Letters before OFF announce colours or normals, which follow the numbers that matter.
        if (const std::string keyword = words.keyword(); keyword.starts_with("solid")) {
            parse_ascii_stl(words, soup);
        } else if (keyword.ends_with("off") && keyword.find_first_not_of("stcn") == keyword.size() - 3) {
            parse_off(words, soup);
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
