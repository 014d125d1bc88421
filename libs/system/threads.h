// How many threads a tool uses.
#pragma once

namespace mldpm {

/// With 0: OMP_NUM_THREADS, or else the cores that the process may use. Keeps a threaded BLAS on one thread.
void use_threads(int count);

}  // namespace mldpm
