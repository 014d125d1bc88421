#include "system/signals.h"

#include <array>
#include <atomic>
#include <csignal>

#include "system/temporary.h"

namespace mldpm {
namespace {

std::atomic<bool> stop_signal_seen = false;

/// What each signal did when the process began. A shared library may change that as it is loaded: UCX, which
/// a parallel HDF5 brings along, takes SIGHUP for itself.
std::array<struct sigaction, NSIG> inherited;

void note_inherited(int /*argc*/, char** /*argv*/, char** /*environment*/) {
    for (int number = 1; number < NSIG; ++number) {
        sigaction(number, nullptr, &inherited[number]);
    }
}

// The loader calls the functions of this section before it starts any shared library.
[[gnu::section(".preinit_array"), gnu::used]] const auto before_libraries = &note_inherited;

void handle(int number, void (*handler)(int)) {
    struct sigaction action {};
    action.sa_handler = handler;
    action.sa_flags = SA_RESTART;
    sigfillset(&action.sa_mask);
    sigaction(number, &action, nullptr);
}

/// Dies of the same signal, so that the shell or the scheduler sees the true cause.
void clean_up_and_die(int number) {
    remove_temporary_files();
    handle(number, SIG_DFL);
    raise(number);
}

}  // namespace

void clean_up_on_signals() {
    for (const int number : {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGABRT,
                             SIGBUS, SIGFPE, SIGILL, SIGSEGV}) {
        if (inherited[number].sa_handler == SIG_DFL) {
            handle(number, clean_up_and_die);
        } else {
            sigaction(number, &inherited[number], nullptr);  // nohup ignores it, or a sanitizer handles it
        }
    }
    handle(SIGPIPE, SIG_IGN);
    handle(SIGXFSZ, SIG_IGN);
}

void defer_stop_signals() {
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU}) {
        // Under nohup the run goes on.
        if (number != SIGHUP || inherited[number].sa_handler != SIG_IGN) {
            handle(number, [](int) { stop_signal_seen = true; });
        }
    }
}

bool stop_requested() {
    return stop_signal_seen;
}

}  // namespace mldpm
