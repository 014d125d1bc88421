// Every sum and extreme over the whole specimen, gauges included. The terms are taken in pieces that depend
// on their number alone, and the pieces are combined in order, so no result depends on the threads. All of
// them go through `global_reduce`, which is the one place where a specimen in several parts must combine the
// parts' results.
#pragma once

#include <limits>
#include <vector>

#include "core/parallel.h"

namespace mldpm {

/// Folds result_of(piece), for each piece in [0, pieces), into `total` with combine(total, result).
template <typename Total, typename ResultOf, typename Combine>
Total global_reduce(std::size_t pieces, Total total, const ResultOf& result_of, const Combine& combine) {
    std::vector<Total> results(pieces);
    for_each_piece(pieces, [&](std::size_t piece) { results[piece] = result_of(piece); });
    for (const Total& result : results) {
        combine(total, result);
    }
    return total;
}

/// The sum of result_of(piece), which may be any type with +=.
template <typename ResultOf>
auto global_sum_of_pieces(std::size_t pieces, const ResultOf& result_of) {
    using Sum = decltype(result_of(std::size_t{0}));
    return global_reduce(pieces, Sum{}, result_of, [](Sum& total, const Sum& part) { total += part; });
}

/// The sum of term(i) over [0, size), in pieces of at most `longest_piece` terms.
template <typename Term>
auto global_sum(std::size_t size, const Term& term, std::size_t longest_piece = Ranges::usual_length) {
    const Ranges ranges(size, longest_piece);
    return global_sum_of_pieces(ranges.count, [&](std::size_t piece) {
        decltype(term(std::size_t{0})) sum{};
        for (std::size_t i = ranges.begin(piece), end = ranges.end(piece); i < end; ++i) {
            sum += term(i);
        }
        return sum;
    });
}

/// The lowest of some values, and the first index that has it.
struct Minimum {
    double value = std::numeric_limits<double>::infinity();
    std::size_t index = 0;
};

/// The lowest value_of(i) over [0, size).
template <typename ValueOf>
Minimum global_minimum(std::size_t size, const ValueOf& value_of) {
    const Ranges ranges(size);
    const auto keep_lower = [](Minimum& lowest, const Minimum& other) {
        lowest = other.value < lowest.value ? other : lowest;
    };
    const auto of_piece = [&](std::size_t piece) {
        Minimum lowest;
        for (std::size_t i = ranges.begin(piece), end = ranges.end(piece); i < end; ++i) {
            keep_lower(lowest, {value_of(i), i});
        }
        return lowest;
    };
    return global_reduce(ranges.count, Minimum{}, of_piece, keep_lower);
}

}  // namespace mldpm
