#include "stages/recorded_case.h"

#include "case/settings.h"
#include "laboratory/kinds.h"
#include "stages/migration.h"

namespace mldpm {

namespace {

Case resolve_as_recorded(const Settings& settings) {
    const auto kind = settings.find("test.kind");
    if (kind == settings.end() || find_kind(std::get<std::string>(kind->second.value)) != nullptr) {
        return resolve(settings);
    }
    KindKeys as_recorded{std::get<std::string>(kind->second.value), {}};
    for (const auto& [name, setting] : settings) {
        as_recorded.keys.emplace_back(name);
    }
    // A programme leaves no displacement in [test], though its stages need that key to be listed.
    as_recorded.keys.insert(as_recorded.keys.end(), {"test.displacement", "test.slip_past_peak"});
    return resolve(settings, {&as_recorded, 1});
}

}  // namespace

Case recorded_case(const InputFile& input) {
    Settings settings = parse_case(input.provenance().resolved_case, input.label(), {});
    migrate(settings);
    Case recorded = resolve_as_recorded(settings);
    // A run that reached none of its kind's samples records none, and the defaults must not bring them back.
    if (!settings.contains("test.sample_at")) {
        recorded.test.sample_at.reset();
    }
    return recorded;
}

}  // namespace mldpm
