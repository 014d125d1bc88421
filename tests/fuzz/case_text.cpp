// The input is read both as a case file and as a --set.
#include "case/keys.h"
#include "case/settings.h"
#include "fuzz.h"

using namespace mldpm;

namespace {

/// One kind that takes every key that is left to the kinds, and one that takes none.
Kinds made_up_kinds() {
    static const std::vector<KindKeys> kinds = [] {
        KindKeys tension{"tension", {}};
        for (const Key& key : keys()) {
            if (key.scope.left_to_kind) {
                tension.keys.push_back(key.name);
            }
        }
        return std::vector{tension, {"consolidation", {}, {}, "It drains"}};
    }();
    return kinds;
}

Settings parse(std::string_view text) {
    return parse_case(text, "case", "/no-such-folder");
}

void check_round_trips(const Settings& settings) {
    const std::string text = case_text(settings);
    require(case_text(parse(text)) == text, "a case survives printing");
    if (const auto resolved = unless_refused([&] { return resolve(settings, made_up_kinds()); })) {
        const std::string whole = resolved_text(*resolved);
        require(resolved_text(resolve(parse(whole), made_up_kinds())) == whole,
                "a resolved case survives printing");
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string_view text = as_text(data, size);
    for (const auto& settings : {unless_refused([&] { return parse(text); }),
                                 unless_refused([&] { return parse_assignment(text); })}) {
        if (settings) {
            check_round_trips(*settings);
        }
    }
    return 0;
}
