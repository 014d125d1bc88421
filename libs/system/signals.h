// What signals do to a tool.
#pragma once

namespace mldpm {

/// Installs handlers that remove the temporary files before a fatal signal ends the process. SIGPIPE and
/// SIGXFSZ are ignored, so a closed pipe or a file size limit causes a write error. `Tool::run` calls this.
void clean_up_on_signals();

/// From now on the signals with which a terminal or a scheduler ends a job only make `stop_requested` true.
/// Call it once the input has been read.
void defer_stop_signals();
[[nodiscard]] bool stop_requested();

}  // namespace mldpm
