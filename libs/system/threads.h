// How many threads a tool uses.
#pragma once

namespace mldpm {

/// Sets the number of OpenMP threads. A `count` of 0 selects OMP_NUM_THREADS if it is set, and otherwise the
/// number of cores that the process may use. A threaded BLAS is always limited to one thread.
void use_threads(int count);

}  // namespace mldpm
