#define CATCH_CONFIG_RUNNER
#include "unit/catch.h"

#include <cstdlib>

// HDF5 1.10 leaks a little each time that it rejects a damaged object header, which some tests make it do.
// LeakSanitizer looks for a function of this name.
extern "C" const char* __lsan_default_suppressions() {  // NOLINT(*-reserved-identifier)
    return "leak:libhdf5\n";
}

int main(int argc, char** argv) {
    // Property-based tests draw the same cases on every run, unless the caller chooses others.
    setenv("RC_PARAMS", "seed=1", 0);
    return Catch::Session().run(argc, argv);
}
