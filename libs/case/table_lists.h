// The sections that a case may repeat, as [[bedding]] and [[stage]]. Table n of such a list has the keys
// "bedding.n.dip" and so on, counted from 1.
#pragma once

#include <array>
#include <cstddef>
#include <string>

#include "case/settings.h"

namespace mldpm {

struct TableList {
    /// Settings that give the whole list, and so replace an earlier one, hold its length under this name.
    std::string_view name;
    std::size_t most;
    std::size_t (*size_in)(const Case& resolved);
    /// For messages: what one table and several stand for, what follows those words, a table as --set takes
    /// it, and how to do with fewer.
    std::string_view one, many, of, example, fewer;

    /// As "bedding.2".
    [[nodiscard]] std::string section(std::size_t table) const;
    /// The length of the list, or the highest table with a key if that is more.
    [[nodiscard]] std::size_t size_in_settings(const Settings& settings) const;
};

inline constexpr TableList bedding_list{"bedding",
                                        16,
                                        [](const Case& resolved) { return resolved.bedding.size(); },
                                        "family",
                                        "families",
                                        " of bedding",
                                        "dip=60,spacing=...",
                                        "One family stands for all the parallel layers at its spacing."};
inline constexpr TableList stage_list{"stage",
                                      100,
                                      [](const Case& resolved) { return resolved.stages.size(); },
                                      "table",
                                      "tables",
                                      " of stages",
                                      "displacement=16um",
                                      "A list of values in one table is a stage for each value."};
inline constexpr TableList joint_list{"joint",
                                      16,
                                      [](const Case& resolved) { return resolved.joints.size(); },
                                      "table",
                                      "tables",
                                      " of joints",
                                      "dip=60,friction_angle=35",
                                      "With a spacing, one table stands for a set of parallel joints."};
inline constexpr TableList borehole_list{"borehole",
                                         16,
                                         [](const Case& resolved) { return resolved.boreholes.size(); },
                                         "table",
                                         "tables",
                                         " of boreholes",
                                         "port=inlet,depth=...",
                                         "Leave out those that carry least."};
inline constexpr std::array<const TableList*, 4> table_lists{&bedding_list, &joint_list, &borehole_list,
                                                             &stage_list};

/// The list of that name, or null.
[[nodiscard]] const TableList* find_list(std::string_view name);

/// Removes from `settings` each list that `later` gives as a whole.
void drop_replaced_lists(Settings& settings, const Settings& later);

}  // namespace mldpm
