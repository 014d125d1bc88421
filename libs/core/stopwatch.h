// Wall-clock time, for reports only: no result may depend on it.
#pragma once

#include <chrono>

namespace mldpm {

class Stopwatch {
public:
    [[nodiscard]] double seconds() const {
        return std::chrono::duration<double>(Clock::now() - start_).count();
    }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start_ = Clock::now();
};

/// Adds the wall-clock time between its construction and its destruction, in s, to `total`.
class TimedRegion {
public:
    explicit TimedRegion(double& total) : total_(total) {}
    TimedRegion(const TimedRegion&) = delete;
    TimedRegion& operator=(const TimedRegion&) = delete;
    ~TimedRegion() { total_ += watch_.seconds(); }

private:
    double& total_;
    Stopwatch watch_;
};

}  // namespace mldpm
