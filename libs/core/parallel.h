// Threaded loops. Work is cut into pieces that depend on its size alone. A loop's body must not throw.
#pragma once

#include <algorithm>
#include <cstddef>

namespace mldpm {

/// Calls body(piece) for every piece in [0, pieces).
template <typename Body>
void for_each_piece(std::size_t pieces, const Body& body) {
    if (pieces == 1) {
        body(std::size_t{0});
        return;
    }
#pragma omp parallel for schedule(static)
    for (std::size_t piece = 0; piece < pieces; ++piece) {
        body(piece);
    }
}

/// [0, size) cut into a power of two of nearly equal ranges, none longer than `longest`.
struct Ranges {
    static constexpr std::size_t usual_length = 2048;

    std::size_t size;
    std::size_t count = 1;

    explicit Ranges(std::size_t total, std::size_t longest = usual_length) : size(total) {
        while (count * longest < size) {
            count *= 2;
        }
    }
    [[nodiscard]] std::size_t begin(std::size_t piece) const { return size * piece / count; }
    [[nodiscard]] std::size_t end(std::size_t piece) const { return begin(piece + 1); }
};

/// Calls body(i) for every i in [0, size).
template <typename Body>
void parallel_for(std::size_t size, const Body& body) {
    const Ranges ranges(size);
    for_each_piece(ranges.count, [&](std::size_t piece) {
        for (std::size_t i = ranges.begin(piece), end = ranges.end(piece); i < end; ++i) {
            body(i);
        }
    });
}

}  // namespace mldpm
