// mldpm-run-mpi: mldpm-run, with one specimen split over the ranks of MPI.
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <string_view>

#include "core/error.h"
#include "mpi/mpi_ranks.h"
#include "run_test.h"

namespace {

int number_in(const char* variable) {
    const char* text = std::getenv(variable);
    return text == nullptr ? 0 : std::atoi(text);
}

/// Whether the shell of `srun --pty` has started this process, so that the variables count that shell's
/// tasks. A launcher that is called in the shell passes SLURM_PTY_PORT on, but numbers its processes anew.
bool is_from_slurm_shell() {
    return number_in("SLURM_PTY_PORT") != 0 && number_in("SLURM_TASK_PID") != getpid() &&
           number_in("SLURM_PROCID") + number_in("PMI_RANK") + number_in("OMPI_COMM_WORLD_RANK") == 0;
}

/// Processes that MPI has not connected would each run the whole specimen.
void check_connected() {
    if (mldpm::ranks().count > 1 || is_from_slurm_shell()) {
        return;
    }
    // As Open MPI and MPICH name them. srun --mpi=pmi2 sets the second too.
    const int copies = std::max(number_in("OMPI_COMM_WORLD_SIZE"), number_in("PMI_SIZE"));
    if (const int tasks = number_in("SLURM_STEP_NUM_TASKS"); tasks > 1 && tasks >= copies) {
        throw mldpm::InputError(
            "srun has started {} tasks, but MPI has not connected them.\n"
            "  Give srun --mpi=pmix, or another type that srun --mpi=list shows.",
            tasks);
    }
    if (copies > 1) {
        throw mldpm::InputError(
            "mpirun has started {} processes, but MPI has not connected them.\n"
            "  Use the mpirun of the MPI that mldpm-run-mpi was built with.",
            copies);
    }
}

}  // namespace

int main(int argc, char** argv) {
    // These must work where MPI cannot start, as on some login nodes.
    const std::string_view only = argc == 2 ? argv[1] : "";
    std::optional<mldpm::MpiRanks> ranks;
    if (only != "-h" && only != "--help" && only != "--version") {
        ranks.emplace();
    }
    return mldpm::run_test(
        {"run-mpi", "Runs the test of mldpm-run with the specimen split over many machines.",
         "mpirun -n 4 mldpm-run-mpi lattice.h5 -o run.h5\n"
         "srun mldpm-run-mpi lattice.h5 -o run.h5 --checkpoint run.checkpoint --max-time 23h",
         check_connected},
        argc, argv);
}
