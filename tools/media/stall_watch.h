#pragma once

#include <chrono>

namespace snhc {

/// Notices that no other thread of the process is doing any work. Some stock demuxers stop on bad
/// data with neither an error nor an end of stream, and would be waited for for ever.
class StallWatch {
 public:
  using Duration = std::chrono::steady_clock::duration;

  /// For how long the other threads have been idle. One thread calls this, several times a second.
  Duration idle_time();

 private:
  std::chrono::steady_clock::time_point last_call_ = std::chrono::steady_clock::now();
  Duration work_seen_{};
  Duration idle_{};
};

}  // namespace snhc
