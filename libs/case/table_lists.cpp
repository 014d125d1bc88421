#include "case/table_lists.h"

#include <fmt/format.h>

#include <algorithm>

#include "case/keys.h"

namespace mldpm {

std::string TableList::section(std::size_t table) const {
    return fmt::format("{}.{}", name, table);
}

std::size_t TableList::size_in_settings(const Settings& settings) const {
    std::size_t count = 0;
    for (const auto& [key, setting] : settings) {
        if (key == name) {
            count = std::max(count, static_cast<std::size_t>(std::get<std::int64_t>(setting.value)));
        } else if (key.starts_with(name)) {
            count = std::max(count, find_key(key).table);
        }
    }
    return count;
}

const TableList* find_list(std::string_view name) {
    const auto* found = std::ranges::find(table_lists, name, &TableList::name);
    return found == table_lists.end() ? nullptr : *found;
}

void drop_replaced_lists(Settings& settings, const Settings& later) {
    for (const TableList* list : table_lists) {
        if (later.contains(std::string(list->name))) {
            std::erase_if(settings, [&](const auto& old) { return old.first.starts_with(list->name); });
        }
    }
}

}  // namespace mldpm
