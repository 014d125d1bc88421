#include "stages/recorded_case.h"

#include "case/settings.h"
#include "laboratory/kinds.h"

namespace mldpm {

Case recorded_case(const InputFile& input) {
    const Settings settings = parse_case(input.provenance().resolved_case, input.label(), {});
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

std::vector<std::string> recorded_traits(const hdf5::Group& summary, const Case& recorded) {
    if (summary.has_attribute("traits")) {
        return summary.texts("traits");
    }
    const Kind* kind = find_kind(recorded.test.kind);
    return kind == nullptr ? std::vector<std::string>{} : kind->traits;
}

}  // namespace mldpm
