#include "mechanics/facet_law.h"

#include <set>

#include "case/value.h"
#include "core/error.h"
#include "core/text.h"

namespace mldpm {

#define LAW(file, Class) FacetLaw file##_law();
#include "mechanics/laws/registered.inc"
#undef LAW

std::vector<FacetLaw>& facet_laws() {
#define LAW(file, Class) file##_law(),
    static std::vector<FacetLaw> laws{
#include "mechanics/laws/registered.inc"
    };
#undef LAW
    return laws;
}

FacetLaw facet_law_of(const Material& material) {
    const std::string asked = fmt::format("{}.law = \"{}\"", material.section, excerpt(material.solid.law));
    std::set<std::string_view> names;
    std::vector<FacetLaw> named;
    for (const FacetLaw& law : facet_laws()) {
        if (law.name == "joint" && !material.solid.joint) {
            continue;  // only a [[joint]] has its constants
        }
        names.insert(law.name);
        if (replace_all(lower_case(law.name), "_", "-") == material.solid.law) {
            named.push_back(law);
        }
    }
    if (named.empty()) {
        throw InputError("{} is not a facet law of this build.\n  Give {}.", asked,
                         alternatives({names.begin(), names.end()}));
    }
    std::erase_if(named, [&](const FacetLaw& law) { return !law.suits(material.solid); });
    if (named.empty()) {
        throw InputError(
            "{} would not use all of that material's keys.\n  Remove compressive_yield_strength and "
            "transitional_stress, or give the law a function `suits` that accepts them.",
            asked);
    }
    if (named.size() > 1) {
        throw InputError(
            "{} is the name of {} laws in libs/mechanics/laws.\n  Give yours a `name` of its own, and build "
            "again.",
            asked, named.size());
    }
    return named.front();
}

}  // namespace mldpm
