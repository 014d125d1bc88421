// The loops are oneTBB's, in which a free thread takes over another's pieces. An OpenMP loop would end in a
// barrier, where all threads wait for one whose core another program holds.
#include "core/parallel.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <utility>

#include "core/stopwatch.h"

namespace mldpm {
namespace {

thread_local bool is_threaded = false;  ///< only on the thread that called `with_threads`
thread_local bool is_in_loop = false;
thread_local LoopTimes times;

/// Sets a flag while it lasts.
class Flagged {
public:
    Flagged(bool& flag, bool value) : flag_(flag), before_(std::exchange(flag, value)) {}
    ~Flagged() { flag_ = before_; }

private:
    bool& flag_;
    bool before_;
};

}  // namespace

void with_threads(int count, const std::function<void()>& work) {
    const Flagged threaded(is_threaded, count > 1);
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, count);
    tbb::task_arena(count).execute(work);
}

void for_each_piece(std::size_t pieces, const std::function<void(std::size_t)>& body) {
    const auto in_turn = [&] {
        for (std::size_t piece = 0; piece < pieces; ++piece) {
            body(piece);
        }
    };
    if (pieces <= 1 || is_in_loop) {
        in_turn();
        return;
    }
    const Flagged in_loop(is_in_loop, true);
    const Stopwatch watch;
    is_threaded ? tbb::parallel_for(std::size_t{0}, pieces, body, tbb::simple_partitioner()) : in_turn();
    const double seconds = watch.seconds();
    times.all += seconds;
    times.on_64_cores += seconds / static_cast<double>(std::min<std::size_t>(pieces, 64));
}

LoopTimes loop_times() {
    return times;
}

}  // namespace mldpm
