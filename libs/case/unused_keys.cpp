#include "case/unused_keys.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "case/equation_of_state.h"
#include "case/keys.h"
#include "case/laboratory.h"
#include "core/error.h"

namespace mldpm {
namespace {

/// Why a key is not used, as the end of a sentence, and what to do about it.
struct Reason {
    std::string clause;
    std::string_view cure;
    bool changes_answer = false;
};

/// Whether a key of [test] says where the loading ends, as the stages of a programme do.
bool gives_the_end(const Key& key, const Case& resolved) {
    // A load that is put on before the clock starts is no end, and such a test has no confinement.
    const bool is_last_pressure = key.name == "test.load" && resolved.test.effective_confinement.has_value();
    return is_last_pressure || key.name == "test.displacement" || key.name == "test.slip_past_peak" ||
           key.name == "test.duration" || key.name == "test.fracture_length";
}

std::optional<Reason> why_unused(const Key& key, const Settings& settings, const Case& resolved) {
    const Test& test = resolved.test;
    if (key.scope.left_to_kind && !key.applies_to(resolved)) {
        return Reason{fmt::format("does not apply to test.kind = \"{}\"", test.kind),
                      "Leave it out, or choose a test.kind that takes it.", true};
    }
    if (!resolved.stages.empty() && gives_the_end(key, resolved)) {
        return Reason{"is not used, since the stages replace it", "Leave it out, or give it in a stage."};
    }
    if (key.section() == "test" && key.leaf().ends_with("_friction") &&
        test.ends.value_or(Ends::platens) != Ends::platens) {
        return Reason{"does nothing, since this test's ends are not platens",
                      "Leave it out, or set test.ends = \"platens\".", !settings.contains("test.ends")};
    }
    if ((key.name == "solid.dip" || key.name == "solid.strike") && !resolved.solid.dip) {
        return Reason{"does nothing, since the elastic constants are isotropic",
                      "Set solid.youngs_modulus_along, or leave it out."};
    }
    const Fluid& fluid = resolved.fluid;
    if (key.leaf() == "klinkenberg_pressure" && !EquationOfState(fluid).slips() &&
        test.drainage != Drainage::dry) {
        return Reason{"does nothing, since a liquid does not slip",
                      "For a gas, set fluid.phase or fluid.table."};
    }
    if (!fluid.is_liquid() && (key.name == "fluid.bulk_modulus" || key.name == "fluid.vapour_pressure" ||
                               (key.name == "fluid.viscosity" && fluid.pressures))) {
        return Reason{fluid.pressures ? "is not used, since the table replaces it" : "is not used by a gas",
                      "Leave it out."};
    }
    if (!fluid.is_liquid() && key.leaf() == "biot_modulus" &&
        !same_value(settings.at(key.name).value, key.value_in(resolved).value())) {
        return Reason{"is a liquid's, so this fluid's storage comes from the porosity",
                      "Leave it out, and give the porosity."};
    }
    if (key.leaf() == "porosity" && fluid.is_liquid() && !uses_porosity(settings, key.table)) {
        return Reason{"is not used, since biot_modulus or skempton_coefficient is set",
                      "Leave out the one that you trust less."};
    }
    return std::nullopt;
}

}  // namespace

std::vector<UnusedKey> unused_keys(const Settings& settings, const Case& resolved) {
    std::vector<UnusedKey> unused;
    for (const Key& key : keys()) {
        const auto given = settings.find(key.name);
        if (given == settings.end()) {
            continue;
        }
        const auto& [value, origin] = given->second;
        const std::optional<Reason> reason = why_unused(key, settings, resolved);
        // A choice such as test.ends always asks for something, and an empty list never does.
        const bool asks_for_nothing = std::holds_alternative<double>(value)
                                          ? value == default_value(key, key.fallback, resolved)
                                          : value == Value(std::vector<double>{});
        if (reason && !asks_for_nothing) {
            unused.push_back({key.name,
                              fmt::format("{}: {} {}.", origin, assignment_text(key, value), reason->clause),
                              std::string(reason->cure), reason->changes_answer});
        }
    }
    return unused;
}

std::vector<std::string> drop_unused_keys(Settings& settings, const Case& resolved, const Settings& excused) {
    std::vector<std::string> warnings, refusals, excused_names;
    for (const UnusedKey& key : unused_keys(settings, resolved)) {
        settings.erase(key.name);
        if (excused.contains(key.name) && key.changes_answer) {
            excused_names.push_back(key.name);
        } else {
            (key.changes_answer ? refusals : warnings).push_back(key.cause + "\n  " + key.cure);
        }
    }
    if (!refusals.empty()) {
        throw InputError("{}", fmt::join(refusals, "\n  "));
    }
    if (!excused_names.empty()) {
        warnings.push_back(
            fmt::format("the mesh was made for another kind of test, and this one does not use its {}.\n"
                        "  To run without this warning, make the mesh from a case without those keys.",
                        fmt::join(excused_names, ", ")));
    }
    return warnings;
}

}  // namespace mldpm
