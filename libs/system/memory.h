// How much memory a computation may plan on.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

namespace mldpm {

/// What `mldpm-run` needs at most, which is more than any other tool does.
constexpr double bytes_per_facet = 150;

/// Bytes: the least of the machine's memory, the limits of the process's control groups (a container's or a
/// batch job's), and what `ulimit -v` and `ulimit -d` leave. What other processes hold just now is not taken
/// off, so that a case is not accepted one minute and refused the next.
[[nodiscard]] std::size_t available_memory();

/// The lowest limit of the control groups, version 1 or 2, that `membership` (as /proc/self/cgroup) names
/// below `mount` (as /sys/fs/cgroup), and of their ancestors. The largest std::size_t if there is none.
[[nodiscard]] std::size_t control_group_limit(const std::filesystem::path& membership,
                                              const std::filesystem::path& mount);

/// As "54 MB" or "1.6 GB".
[[nodiscard]] std::string format_bytes(double bytes);

}  // namespace mldpm
