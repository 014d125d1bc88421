// The kinds of test. Each is one file in kinds/ and one line in kinds/registered.inc; no other code knows a
// kind by its name. docs/architecture.md shows how to add one.
#pragma once

#include "case/settings.h"
#include "laboratory/rig.h"
#include "lattice/results.h"

namespace mldpm {

struct Kind {
    KindKeys keys;
    std::vector<std::string> traits;  ///< of lattice/results.h
    /// Adds the actuators to a rig that has the specimen's sizes, the usual gauges and the seating. Without a
    /// moving end, it also adds the stage that the test runs by default. It may fill in keys of `test`.
    void (*build)(Rig& rig, Case& resolved, const Exterior& exterior);
};

/// The first is the default.
[[nodiscard]] Kinds kinds_of_test();

/// Null if there is no kind of that name.
[[nodiscard]] const Kind* find_kind(std::string_view name);

/// The case of a test of any of these kinds.
[[nodiscard]] inline Case resolve(const Settings& settings) {
    return resolve(settings, kinds_of_test());
}

}  // namespace mldpm
