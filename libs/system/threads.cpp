#include "system/threads.h"

#include <dlfcn.h>
#include <omp.h>
#include <sched.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <thread>

#include "core/parallel.h"
#include "core/ranks.h"
#include "system/control_group.h"

namespace mldpm {
namespace {

/// The threads of a BLAS under CHOLMOD would compete with the loops' own, and change the rounding. The system
/// chooses the BLAS at run time, hence the look-up by name.
void keep_blas_serial() {
    for (const char* name :
         {"openblas_set_num_threads", "MKL_Set_Num_Threads", "flexiblas_set_num_threads"}) {
        if (void* setter = dlsym(RTLD_DEFAULT, name)) {
            reinterpret_cast<void (*)(int)>(setter)(1);
        }
    }
}

/// With OMP_PROC_BIND or OMP_PLACES, OpenMP's library binds the first thread to one core as it is loaded, and
/// all later threads would inherit that. This gives it back all the places that those variables allow.
void unbind() {
    cpu_set_t cores{};
    for (int place = 0; place < omp_get_num_places(); ++place) {
        std::vector<int> numbers(omp_get_place_num_procs(place));
        omp_get_place_proc_ids(place, numbers.data());
        for (const int number : numbers) {
            CPU_SET(number, &cores);
        }
    }
    if (CPU_COUNT(&cores) > 0) {
        sched_setaffinity(0, sizeof(cores), &cores);
    }
}

}  // namespace

int default_threads() {
    // OpenMP has read both the variable and the affinity mask. A container often sees every core of its host,
    // but has a quota of time. The ranks on one machine may all see the same cores.
    const double cores = omp_get_max_threads();
    const bool is_chosen = std::getenv("OMP_NUM_THREADS") != nullptr;
    const double of_machine =
        std::min<double>(std::thread::hardware_concurrency(), std::ceil(control_group_limits().cores));
    const double own_share = std::max(std::floor(of_machine / ranks().on_this_machine), 1.0);
    return static_cast<int>(is_chosen ? cores : std::min(cores, own_share));
}

void use_threads(int count, const std::function<void()>& work) {
    keep_blas_serial();
    unbind();
    with_threads(count == 0 ? default_threads() : count, work);
}

}  // namespace mldpm
