// Keys that the user has set, but that a run would not use.
#pragma once

#include <string>
#include <vector>

#include "case/settings.h"

namespace mldpm {

struct UnusedKey {
    std::string name;
    std::string cause, cure;  ///< whole sentences; the cause starts with the key's place
    /// Whether the user has asked for another test than the one that would run. If not, another key that the
    /// user has set takes this one's place.
    bool changes_answer = false;
};

/// `resolved` is what `settings` resolve to. A number at its plain default, such as a confinement of 0, asks
/// for nothing and is not listed.
[[nodiscard]] std::vector<UnusedKey> unused_keys(const Settings& settings, const Case& resolved);

/// Removes the unused keys from `settings`, and returns warnings that name them. Throws InputError instead if
/// one changes the answer, unless it is among `excused`: those came with a mesh for another kind of test.
[[nodiscard]] std::vector<std::string> drop_unused_keys(Settings& settings, const Case& resolved,
                                                        const Settings& excused);

}  // namespace mldpm
