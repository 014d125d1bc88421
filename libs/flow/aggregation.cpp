#include "flow/aggregation.h"

#include <numeric>
#include <span>

namespace mldpm {
namespace {

/// Marks in place of a group number: a node left out of the coarse network, and one not yet assigned.
constexpr Index dropped = -1, undecided = -2;

/// The nodes of one piece and their links within it, numbered from 0, as they are merged.
struct Clusters {
    struct Link {
        Index to;
        double conductance;
    };
    std::vector<Index> start{0};
    std::vector<Link> links;
    Field weight;  ///< the sum of the members' diagonals
    Field ground;

    [[nodiscard]] std::size_t size() const { return weight.size(); }
    [[nodiscard]] std::span<const Link> links_of(std::size_t node) const {
        return {links.data() + start[node], links.data() + start[node + 1]};
    }
};

/// Inverts a map from member to group, to list the members of each group. Negative groups are skipped.
struct Members {
    std::vector<Index> start, list;

    Members(std::span<const Index> group, Index first_group, Index groups) : start(groups + 2) {
        for (const Index g : group) {
            if (g >= 0) {
                ++start[g - first_group + 2];
            }
        }
        std::partial_sum(start.begin(), start.end(), start.begin());
        list.resize(start.back());
        for (std::size_t k = 0; k < group.size(); ++k) {
            if (group[k] >= 0) {
                list[start[group[k] - first_group + 1]++] = static_cast<Index>(k);
            }
        }
    }
    [[nodiscard]] std::span<const Index> of(Index group) const {
        return {list.data() + start[group], list.data() + start[group + 1]};
    }
};

/// Sums parallel links, one row at a time.
class RowBuilder {
public:
    RowBuilder(std::vector<Clusters::Link>& links, std::size_t columns)
        : links_(links), place_(columns, -1) {}

    void begin_row() { row_start_ = static_cast<Index>(links_.size()); }
    void add(Index to, double conductance) {
        if (place_[to] < row_start_) {
            place_[to] = static_cast<Index>(links_.size());
            links_.push_back({to, conductance});
        } else {
            links_[place_[to]].conductance += conductance;
        }
    }

private:
    std::vector<Clusters::Link>& links_;
    std::vector<Index> place_;
    Index row_start_ = 0;
};

Clusters single_nodes(const Network& fine, std::size_t begin, std::size_t end) {
    Clusters nodes;
    nodes.links.reserve(4 * static_cast<std::size_t>(fine.start[end] - fine.start[begin]));
    for (std::size_t node = begin; node < end; ++node) {
        fine.for_each_link(node, [&](std::size_t other, double conductance) {
            if (other >= begin && other < end && conductance > 0) {
                nodes.links.push_back({static_cast<Index>(other - begin), conductance});
            }
        });
        nodes.start.push_back(static_cast<Index>(nodes.links.size()));
        nodes.weight.push_back(fine.diagonal(node));
        nodes.ground.push_back(fine.ground[node]);
    }
    return nodes;
}

/// Pairs each undecided cluster with its best free neighbour or, failing that, adds it to its best
/// neighbour's pair. Returns the number of groups.
Index pair_up(const Clusters& clusters, double worst, std::vector<Index>& group) {
    Field per_weight(clusters.size());
    for (std::size_t node = 0; node < clusters.size(); ++node) {
        per_weight[node] = 1 / clusters.weight[node];
    }
    Index groups = 0;
    for (std::size_t node = 0; node < clusters.size(); ++node) {
        if (group[node] != undecided) {
            continue;
        }
        // The strength of a link is 1 / quality. Joining a pair must be twice as good as forming one.
        Index free = -1, taken = -1;
        double free_strength = 1 / worst, taken_strength = 2 / worst;
        for (const auto [to, conductance] : clusters.links_of(node)) {
            const double strength = conductance * (per_weight[node] + per_weight[to]);
            if (group[to] == undecided && strength > free_strength) {
                free = to;
                free_strength = strength;
            }
            if (group[to] >= 0 && conductance * per_weight[node] > taken_strength) {
                taken = to;
                taken_strength = conductance * per_weight[node];
            }
        }
        if (free >= 0) {
            group[node] = group[free] = groups++;
        } else {
            group[node] = taken >= 0 ? group[taken] : groups++;
        }
    }
    return groups;
}

Clusters merged(const Clusters& clusters, const std::vector<Index>& group, Index groups) {
    const Members members(group, 0, groups);
    Clusters result;
    result.links.reserve(clusters.links.size());
    result.weight.resize(groups);
    RowBuilder rows(result.links, groups);
    for (Index g = 0; g < groups; ++g) {
        rows.begin_row();
        for (const Index node : members.of(g)) {
            result.weight[g] += clusters.weight[node];
            for (const auto [to, conductance] : clusters.links_of(node)) {
                if (group[to] >= 0 && group[to] != g) {
                    rows.add(group[to], conductance);
                }
            }
        }
        result.start.push_back(static_cast<Index>(result.links.size()));
    }
    return result;
}

/// Numbers one piece's aggregates from 0, and returns how many there are.
Index aggregate_piece(const Network& fine, std::size_t begin, double worst, std::span<Index> aggregate) {
    const Clusters nodes = single_nodes(fine, begin, begin + aggregate.size());
    std::vector<Index> pair(nodes.size());
    for (std::size_t node = 0; node < nodes.size(); ++node) {
        pair[node] = 2 * nodes.weight[node] <= worst * nodes.ground[node] ? dropped : undecided;
    }
    const Index pairs = pair_up(nodes, worst, pair);
    std::vector<Index> four(pairs, undecided);
    const Index fours = pair_up(merged(nodes, pair, pairs), worst, four);
    for (std::size_t node = 0; node < nodes.size(); ++node) {
        aggregate[node] = pair[node] == dropped ? dropped : four[pair[node]];
    }
    return fours;
}

/// One piece's rows of the coarse (Galerkin) matrix. A link to a dropped node becomes a conductance to
/// ground.
Network coarse_rows(const Network& fine, const Coarsening& result, std::size_t piece) {
    const Ranges pieces = pieces_of(fine);
    const std::size_t begin = pieces.begin(piece);
    const Index first = result.first[piece];
    const Index count = result.first[piece + 1] - first;
    const Members members(std::span(result.aggregate).subspan(begin, pieces.end(piece) - begin), first,
                          count);

    Network rows;
    rows.ground.resize(count);
    std::vector<Clusters::Link> links;
    for (Index row = 0; row < count; ++row) {
        links.clear();
        for (const Index member : members.of(row)) {
            rows.ground[row] += fine.ground[begin + member];
            fine.for_each_link(begin + member, [&](Index other, double conductance) {
                const Index to = result.aggregate[other];
                if (to == dropped) {
                    rows.ground[row] += conductance;
                } else if (to != first + row && conductance > 0) {
                    const auto known = std::ranges::find(links, to, &Clusters::Link::to);
                    if (known == links.end()) {
                        links.push_back({to, conductance});
                    } else {
                        known->conductance += conductance;
                    }
                }
            });
        }
        links.resize((links.size() + 3) / 4 * 4, {first + row, 0});
        for (std::size_t k = 0; k < links.size(); k += 4) {
            rows.neighbours.push_back({links[k].to, links[k + 1].to, links[k + 2].to, links[k + 3].to});
            rows.conductances.push_back({links[k].conductance, links[k + 1].conductance,
                                         links[k + 2].conductance, links[k + 3].conductance});
        }
        rows.start.push_back(static_cast<Index>(rows.neighbours.size()));
    }
    return rows;
}

/// Makes the aggregates of the fine ghosts the coarse network's ghosts, which follow its own nodes.
void add_ghosts(const Network& fine, Coarsening& result) {
    const IndexMap numbers(result.first.back());
    std::vector<std::pair<std::size_t, Index>> arrived;
    std::vector<Index> ghosts;
    Scatterer<Index> exchange(fine.map, Towards::ghosts, [&](std::size_t node) {
        return result.aggregate[node] == dropped ? dropped : numbers.global(result.aggregate[node]);
    });
    exchange.finish([&](std::size_t node, Index aggregate) {
        result.aggregate[node] = dropped;
        if (aggregate != dropped) {
            arrived.emplace_back(node, aggregate);
            ghosts.push_back(aggregate);
        }
    });
    result.coarse.map = IndexMap(numbers.size(), sorted_distinct(std::move(ghosts)));
    for (const auto& [node, aggregate] : arrived) {
        result.aggregate[node] = result.coarse.map.local(aggregate);
    }
}

void append(Network& whole, const Network& rows) {
    const Index offset = whole.start.back();
    for (std::size_t row = 1; row < rows.start.size(); ++row) {
        whole.start.push_back(offset + rows.start[row]);
    }
    whole.neighbours.insert(whole.neighbours.end(), rows.neighbours.begin(), rows.neighbours.end());
    whole.conductances.insert(whole.conductances.end(), rows.conductances.begin(), rows.conductances.end());
    whole.ground.insert(whole.ground.end(), rows.ground.begin(), rows.ground.end());
}

}  // namespace

Coarsening coarsen(const Network& fine, double worst) {
    const Ranges pieces = pieces_of(fine);
    Coarsening result;
    result.aggregate.resize(fine.size());
    result.first.resize(pieces.count + 1);
    const auto part = [&](std::size_t piece) {
        return std::span(result.aggregate)
            .subspan(pieces.begin(piece), pieces.end(piece) - pieces.begin(piece));
    };
    for_each_piece(pieces.count, [&](std::size_t piece) {
        result.first[piece + 1] = aggregate_piece(fine, pieces.begin(piece), worst, part(piece));
    });
    std::partial_sum(result.first.begin(), result.first.end(), result.first.begin());
    for_each_piece(pieces.count, [&](std::size_t piece) {
        for (Index& aggregate : part(piece)) {
            aggregate += aggregate == dropped ? 0 : result.first[piece];
        }
    });
    add_ghosts(fine, result);

    std::vector<Network> rows(pieces.count);
    for_each_piece(pieces.count, [&](std::size_t piece) { rows[piece] = coarse_rows(fine, result, piece); });
    std::size_t groups = 0;
    for (const Network& piece : rows) {
        groups += piece.neighbours.size();
    }
    result.coarse.neighbours.reserve(groups);
    result.coarse.conductances.reserve(groups);
    for (const Network& piece : rows) {
        append(result.coarse, piece);
    }
    result.coarse.ground.resize(result.coarse.map.size());
    result.coarse.start.resize(result.coarse.size() + 1, static_cast<Index>(groups));
    return result;
}

}  // namespace mldpm
