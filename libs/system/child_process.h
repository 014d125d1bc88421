// Runs code that may crash, hang or print, without any of that reaching this process.
#pragma once

#include <functional>
#include <string>

namespace mldpm {

/// Returns the bytes that `work` returns in a forked copy of this process, where it must not use threads.
/// Throws Failure, starting with `name`, if `work` throws, crashes or takes more than `cpu_seconds`; the
/// message gives the cause and the last lines that it printed.
[[nodiscard]] std::string run_in_child(const std::string& name, unsigned cpu_seconds,
                                       const std::function<std::string()>& work);

}  // namespace mldpm
