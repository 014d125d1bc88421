#include "case/stage_rules.h"

#include <algorithm>

#include "case/keys.h"
#include "case/table_lists.h"
#include "core/error.h"

namespace mldpm {
namespace {

class StageRules {
public:
    StageRules(const Settings& settings, const Case& resolved, std::size_t table)
        : settings_(settings), case_(resolved), section_(stage_list.section(table)) {
        for (const Key& key : keys()) {
            if (key.list == &stage_list && key.table == table && settings.contains(key.name)) {
                given_.push_back(&key);
            }
        }
    }

    void check() const {
        if (given_.empty()) {
            const auto list = settings_.find(std::string(stage_list.name));
            throw InputError(
                "{}{} names nothing to do.\n  Give it a target such as displacement or "
                "effective_confinement, or a duration to hold for.",
                list == settings_.end() ? "" : list->second.origin + ": ", section_);
        }
        for (const Key* key : given_) {
            check_controlled(*key);
            check_length(*key);
        }
        constexpr std::string_view one_control = "The moving end follows one of them: make two stages.";
        forbid_together("stress", "displacement", one_control);
        forbid_together("stress", "slip_past_peak", one_control);
        forbid_together("confining_pressure", "effective_confinement",
                        "Either one sets the confinement: leave the other out.");
        forbid_together("velocity", "duration", "Either one sets the stage's clock: leave the other out.");
        for (const Key* key : given_) {
            if (key->leaf() != "slip_past_peak" && key->leaf() != "displacement" &&
                key->leaf() != "velocity") {
                forbid_together(
                    key->leaf(), "slip_past_peak",
                    "How far the end will move is not known beforehand: give the stage a velocity, "
                    "and make any other change in a stage of its own.");
            }
        }
        if (has("velocity") && !has("displacement") && !has("slip_past_peak") && !has("stress")) {
            refuse("velocity", "has no motion to time", "Give the stage a duration instead.");
        }
        if (has("velocity") && has("stress") && case_.solver.inertia == Inertia::dynamic) {
            refuse("velocity", "cannot time a change of stress in a dynamic test",
                   "Give the stage a duration instead.");
        }
    }

private:
    [[nodiscard]] std::string name_of(std::string_view leaf) const {
        return fmt::format("{}.{}", section_, leaf);
    }
    [[nodiscard]] bool has(std::string_view leaf) const { return settings_.contains(name_of(leaf)); }
    [[nodiscard]] std::size_t length_of(const Key& key) const {
        return std::get<std::vector<double>>(settings_.at(key.name).value).size();
    }
    [[nodiscard]] bool test_has(std::string_view leaf) const {
        return find_key(fmt::format("test.{}", leaf)).applies_to(case_);
    }

    [[noreturn]] void refuse(std::string_view leaf, std::string_view cause, std::string_view cure) const {
        throw InputError("{}: {} {}.\n  {}", settings_.at(name_of(leaf)).origin, name_of(leaf), cause, cure);
    }

    void forbid_together(std::string_view first, std::string_view second, std::string_view cure) const {
        if (has(first) && has(second)) {
            refuse(first, fmt::format("cannot go with {}", name_of(second)), cure);
        }
    }

    /// A stage can change what [test] can set. A stress needs a moving end or a load.
    void check_controlled(const Key& key) const {
        const std::string_view leaf = key.leaf();
        const bool controlled = leaf == "stress" ? test_has("displacement") || test_has("load")
                                                 : leaf == "duration" || test_has(leaf);
        if (!controlled) {
            refuse(leaf,
                   fmt::format("does not apply to test.kind = \"{}\" on specimen.shape = \"{}\"",
                               case_.test.kind, case_.specimen.shape),
                   "Leave it out, or choose a test that controls it.");
        }
        if ((leaf == "inlet_pressure" || leaf == "outlet_pressure") &&
            case_.test.drainage != Drainage::drained) {
            refuse(leaf, "has no water to act on unless the ends drain",
                   "Leave it out, or set test.drainage = \"drained\".");
        }
    }

    void check_length(const Key& key) const {
        if (length_of(key) == 0) {
            refuse(key.leaf(), "is an empty list", "Give a value, or leave the key out.");
        }
        for (const Key* other : given_) {
            if (length_of(key) > 1 && length_of(*other) > length_of(key)) {
                refuse(
                    key.leaf(),
                    fmt::format("has {} values, but {} has {}", length_of(key), other->name,
                                length_of(*other)),
                    "Give the lists of one table the same length. A single value holds for all its stages.");
            }
        }
    }

    const Settings& settings_;
    const Case& case_;
    std::string section_;
    std::vector<const Key*> given_;
};

}  // namespace

void check_stage_tables(const Settings& settings, const Case& resolved) {
    for (std::size_t table = 1; table <= resolved.stages.size(); ++table) {
        StageRules(settings, resolved, table).check();
    }
}

}  // namespace mldpm
