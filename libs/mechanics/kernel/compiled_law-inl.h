// Compiles the class MLDPM_LAW_CLASS of the file MLDPM_LAW_FILE, and defines the function MLDPM_LAW_FUNCTION
// that describes it. CMake writes a source file that includes this one for each registered law.
//
// The law and the kernel's *-inl.h files are plain text over the type `Real`. They are included once for each
// instruction set, by Highway, and once more for a double. So they have no include guards and no namespace,
// and the headers that they need are included here.
#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "mechanics/facet_law.h"
#include "mechanics/kernel/instruction_sets.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mechanics/kernel/compiled_law-inl.h"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mldpm::HWY_NAMESPACE {
namespace {
#include "mechanics/kernel/vector_number-inl.h"
#include "mechanics/kernel/algebra-inl.h"
#include "mechanics/kernel/kinematics-inl.h"
#include "mechanics/kernel/added_strain-inl.h"
#include "mechanics/kernel/facets-inl.h"
#include "mechanics/kernel/lazy_law-inl.h"
#include "mechanics/kernel/passes-inl.h"
#include MLDPM_LAW_FILE

const EdgePasses* vectorised_passes() {
    return &passes_of<MLDPM_LAW_CLASS>;
}
}  // namespace
}  // namespace mldpm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mldpm {
namespace plain {
namespace {
#include "mechanics/kernel/plain_number-inl.h"
#include "mechanics/kernel/algebra-inl.h"
#include "mechanics/kernel/kinematics-inl.h"
#include "mechanics/kernel/added_strain-inl.h"
#include "mechanics/kernel/facets-inl.h"
#include "mechanics/kernel/lazy_law-inl.h"
#include "mechanics/kernel/passes-inl.h"
#include MLDPM_LAW_FILE
}  // namespace
}  // namespace plain
// clang-format on

HWY_EXPORT(vectorised_passes);

FacetLaw MLDPM_LAW_FUNCTION() {
    using Law = plain::MLDPM_LAW_CLASS;
    return {Law::name, Law::suits, Law::state_size, Law::feels_volume, [](LawCode code) {
                return code == LawCode::plain ? &plain::passes_of<Law>
                                              : HWY_DYNAMIC_DISPATCH(vectorised_passes)();
            }};
}

}  // namespace mldpm
#endif
