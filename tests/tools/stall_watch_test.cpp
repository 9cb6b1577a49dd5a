#include "tools/media/stall_watch.h"

#include <gtest/gtest.h>

#include <ctime>
#include <thread>

namespace snhc {
namespace {

void work_for_20_ms() {
  for (const std::clock_t start = std::clock(); std::clock() - start < CLOCKS_PER_SEC / 50;) {
  }
}

TEST(StallWatch, IsResetOnlyByTheWorkOfOtherThreads) {
  StallWatch watch;
  watch.idle_time();
  work_for_20_ms();
  EXPECT_GT(watch.idle_time().count(), 0);
  std::thread(work_for_20_ms).join();
  EXPECT_EQ(watch.idle_time().count(), 0);
}

}  // namespace
}  // namespace snhc
