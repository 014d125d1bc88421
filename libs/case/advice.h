// Values that the lattice cannot honour well, for which the tools warn and name a better one.
#pragma once

#include <string>
#include <vector>

#include "case/settings.h"

namespace mldpm {

struct Advice {
    std::string trouble;  ///< one sentence, without its capital and its full stop
    /// The cure, as keys and their values in TOML.
    std::vector<std::pair<std::string, std::string>> assignments;
    std::string remark;      ///< whole sentences: what the cure gives up, or where a better value comes from
    bool stops_run = false;  ///< whether mldpm-run is likely to refuse the case as it is

    [[nodiscard]] std::string warning() const;
};

/// `resolved` is what `settings` resolve to.
[[nodiscard]] std::vector<Advice> advise(const Settings& settings, const Case& resolved);

}  // namespace mldpm
