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

FacetLaw facet_law_of(const Solid& solid) {
    std::set<std::string_view> names;
    for (auto law = facet_laws().rbegin(); law != facet_laws().rend(); ++law) {
        if (!law->suits(solid)) {
            continue;
        }
        if (law->name == solid.law) {
            return *law;
        }
        names.insert(law->name);
    }
    throw InputError("solid.law = \"{}\" is not a facet law of this build.\n  Give {}.", excerpt(solid.law),
                     alternatives({names.begin(), names.end()}));
}

}  // namespace mldpm
