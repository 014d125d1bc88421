// What a kind of test means for a case. The kinds themselves are in libs/laboratory/kinds.
#pragma once

#include <map>
#include <span>
#include <string_view>
#include <vector>

#include "case/default.h"

namespace mldpm {

struct KindKeys {
    std::string_view name;  ///< the value of `test.kind`
    /// Those that it takes of the keys that keys.cpp leaves to the kind.
    std::vector<std::string_view> keys;
    /// By key, where they differ from those in keys.cpp.
    std::map<std::string_view, Default> defaults{};
    /// If the test needs water that drains and is stored, the reason as a sentence without its full stop.
    std::string_view needs_drainage{};
    /// Words in the other names that laboratories have for it, and a sentence for whoever uses one of them.
    std::vector<std::string_view> also_called{};
    std::string_view hint{};
};

/// The first is the default.
using Kinds = std::span<const KindKeys>;

}  // namespace mldpm
