// mldpm-gen --estimate: the size of a case's run, without its mesh.
#pragma once

#include <string>

#include "case/case.h"
#include "stages/summary.h"

namespace mldpm {

struct Estimate {
    Summary summary;
    std::string table;
};

[[nodiscard]] Estimate estimate_run(const Case& resolved);

}  // namespace mldpm
