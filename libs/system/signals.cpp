#include "system/signals.h"

#include <atomic>
#include <csignal>

#include "system/temporary.h"

namespace mldpm {
namespace {

std::atomic<bool> stop_signal_seen = false;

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
        // Leave alone what nohup ignores and what a sanitizer handles.
        struct sigaction current {};
        if (sigaction(number, nullptr, &current) == 0 && current.sa_handler == SIG_DFL) {
            handle(number, clean_up_and_die);
        }
    }
    handle(SIGPIPE, SIG_IGN);
    handle(SIGXFSZ, SIG_IGN);
}

void defer_stop_signals() {
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU}) {
        // Under nohup the run goes on.
        struct sigaction current {};
        if (number != SIGHUP || sigaction(number, nullptr, &current) != 0 || current.sa_handler != SIG_IGN) {
            handle(number, [](int) { stop_signal_seen = true; });
        }
    }
}

bool stop_requested() {
    return stop_signal_seen;
}

}  // namespace mldpm
