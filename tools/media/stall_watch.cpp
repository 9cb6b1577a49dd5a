#include "tools/media/stall_watch.h"

#include <algorithm>
#include <ctime>
#include <utility>

namespace snhc {
namespace {

StallWatch::Duration cpu_time(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

}  // namespace

StallWatch::Duration StallWatch::idle_time() {
  // Sleeping threads wake now and then.
  constexpr Duration kLeastWork = std::chrono::milliseconds(5);
  // A longer gap between calls means that the process was suspended.
  constexpr Duration kLongestGap = std::chrono::milliseconds(200);

  const auto now = std::chrono::steady_clock::now();
  idle_ += std::min(now - std::exchange(last_call_, now), kLongestGap);
  const Duration work = cpu_time(CLOCK_PROCESS_CPUTIME_ID) - cpu_time(CLOCK_THREAD_CPUTIME_ID);
  if (work > work_seen_ + kLeastWork) {
    work_seen_ = work;
    idle_ = {};
  }
  return idle_;
}

}  // namespace snhc
