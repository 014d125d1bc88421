#include "laboratory/kinds.h"

#include <algorithm>

namespace mldpm {

#define KIND(describe) Kind describe();
#include "laboratory/kinds/registered.inc"
#undef KIND

namespace {

const std::vector<Kind>& all_kinds() {
#define KIND(describe) describe(),
    static const std::vector<Kind> kinds{
#include "laboratory/kinds/registered.inc"
    };
#undef KIND
    return kinds;
}

}  // namespace

Kinds kinds_of_test() {
    static const std::vector<KindKeys> all = [] {
        std::vector<KindKeys> keys;
        std::ranges::transform(all_kinds(), std::back_inserter(keys), &Kind::keys);
        return keys;
    }();
    return all;
}

const Kind* find_kind(std::string_view name) {
    const auto found = std::ranges::find(all_kinds(), name, [](const Kind& kind) { return kind.keys.name; });
    return found == all_kinds().end() ? nullptr : &*found;
}

}  // namespace mldpm
