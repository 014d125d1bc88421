#include "system/child_process.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <sstream>
#include <utility>

#include "core/error.h"

namespace mldpm {
namespace {

/// The last byte of the child's reply marks it as a result or an error message. A truncated reply is detected
/// by the child's exit status.
constexpr char result_mark = 'R';
constexpr char error_mark = 'E';

class Pipe {
public:
    Pipe() {
        if (pipe2(ends_.data(), O_CLOEXEC) != 0) {
            throw Failure("cannot open a pipe: {}.", std::strerror(errno));
        }
    }
    Pipe(const Pipe&) = delete;
    Pipe& operator=(const Pipe&) = delete;
    ~Pipe() {
        close(ends_[0]);
        close_writer();
    }

    [[nodiscard]] int reader() const { return ends_[0]; }
    [[nodiscard]] int writer() const { return ends_[1]; }
    void close_writer() {
        if (ends_[1] >= 0) {
            close(std::exchange(ends_[1], -1));
        }
    }

private:
    std::array<int, 2> ends_{};
};

[[noreturn]] void child_main(pid_t parent, int reply_pipe, int print_pipe, unsigned cpu_seconds,
                             const std::function<std::string()>& work) {
    // The parent's handlers would remove the parent's temporary files.
    for (int number = 1; number < NSIG; ++number) {
        if (std::signal(number, SIG_DFL) == SIG_IGN && number != SIGXCPU) {
            std::signal(number, SIG_IGN);
        }
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) {
        _exit(1);
    }
    const rlimit no_core{0, 0};
    setrlimit(RLIMIT_CORE, &no_core);
    if (rlimit time{}; getrlimit(RLIMIT_CPU, &time) == 0) {
        time.rlim_cur = std::min<rlim_t>(time.rlim_cur, cpu_seconds);
        setrlimit(RLIMIT_CPU, &time);
    }
    // If the tool was started with a standard stream closed, the pipe may have taken its number.
    reply_pipe = fcntl(reply_pipe, F_DUPFD, STDERR_FILENO + 1);
    dup2(print_pipe, STDOUT_FILENO);
    dup2(print_pipe, STDERR_FILENO);
    std::setvbuf(stdout, nullptr, _IONBF, 0);

    std::string reply;
    try {
        reply = work() + result_mark;
    } catch (const std::bad_alloc&) {
        reply = std::string("it ran out of memory") + error_mark;
    } catch (const std::exception& error) {
        reply = std::string(error.what()) + error_mark;
    } catch (...) {
        reply = std::string("it threw an unknown exception") + error_mark;
    }
    for (std::string_view left = reply; !left.empty();) {
        const ssize_t written = write(reply_pipe, left.data(), left.size());
        if (written < 0 && errno != EINTR) {
            _exit(1);
        }
        left.remove_prefix(std::max<ssize_t>(written, 0));
    }
    _exit(0);
}

/// Reads two pipes to their ends side by side, so that the child never waits on a full one.
std::array<std::string, 2> drain(int first, int second) {
    std::array<std::string, 2> bytes;
    std::array<pollfd, 2> pipes{{{first, POLLIN, 0}, {second, POLLIN, 0}}};
    std::array<char, 65536> block{};
    while (pipes[0].fd >= 0 || pipes[1].fd >= 0) {
        if (poll(pipes.data(), pipes.size(), -1) < 0) {
            if (errno != EINTR) {
                throw Failure("cannot wait for a child process: {}.", std::strerror(errno));
            }
            continue;
        }
        for (std::size_t k = 0; k < pipes.size(); ++k) {
            if (pipes[k].revents == 0) {
                continue;
            }
            if (const ssize_t count = read(pipes[k].fd, block.data(), block.size()); count > 0) {
                bytes[k].append(block.data(), count);
            } else if (count == 0 || errno != EINTR) {
                pipes[k].fd = -1;
            }
        }
    }
    return bytes;
}

std::string cause_of(int status, unsigned cpu_seconds) {
    if (!WIFSIGNALED(status)) {
        return fmt::format("it left with status {} and no result", WEXITSTATUS(status));
    }
    switch (WTERMSIG(status)) {
        case SIGXCPU:
            return fmt::format("it did not finish in {} s", cpu_seconds);
        case SIGKILL:
            return "it was killed, most likely for lack of memory";
        default:
            return fmt::format("it crashed ({})", strsignal(WTERMSIG(status)));
    }
}

/// The end of what was printed, on one line.
std::string output_tail(const std::string& printed) {
    constexpr std::size_t longest = 300;
    std::istringstream words(printed.substr(printed.size() - std::min(printed.size(), longest)));
    std::string line;
    for (std::string word; words >> word;) {
        line += (line.empty() ? "" : " ") + word;
    }
    return line.empty() ? line : fmt::format(", after printing \"{}\"", line);
}

}  // namespace

std::string run_in_child(const std::string& name, unsigned cpu_seconds,
                         const std::function<std::string()>& work) {
    Pipe reply_pipe, print_pipe;
    // Flush before the fork, or the child would print the buffered output a second time.
    std::fflush(nullptr);
    // An ignored SIGCHLD, which a process inherits, would discard the exit status.
    std::signal(SIGCHLD, SIG_DFL);
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child < 0) {
        throw Failure("{} could not be started: {}.", name, std::strerror(errno));
    }
    if (child == 0) {
        child_main(parent, reply_pipe.writer(), print_pipe.writer(), cpu_seconds, work);
    }
    reply_pipe.close_writer();
    print_pipe.close_writer();
    auto [reply, printed] = drain(reply_pipe.reader(), print_pipe.reader());
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }

    if (status != 0 || reply.empty()) {
        throw Failure("{} failed: {}{}.", name, cause_of(status, cpu_seconds), output_tail(printed));
    }
    const char mark = reply.back();
    reply.pop_back();
    if (mark != result_mark) {
        throw Failure("{} failed: {}{}.", name, reply, output_tail(printed));
    }
    return std::move(reply);
}

}  // namespace mldpm
