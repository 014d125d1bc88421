// What signals do to a tool.
#pragma once

namespace mldpm {

/// A fatal signal removes the temporary files first. A closed pipe and a limit on file size become write
/// errors. The tools' shared main calls this.
void clean_up_on_signals();

/// From now on SIGTERM and SIGINT only make `stop_requested` true. Call it once the input has been read.
void defer_stop_signals();
[[nodiscard]] bool stop_requested();

}  // namespace mldpm
