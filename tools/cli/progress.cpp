#include "tools/cli/progress.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <string>

namespace snhc {

Progress::~Progress() {
  if (shown_percent_ >= 0) std::fputs("\r\033[K", stderr);
}

void Progress::show(double share) {
  constexpr int kColumns = 40;
  const int percent = static_cast<int>(100 * std::clamp(share, 0.0, 1.0));
  if (percent == shown_percent_ || !isatty(STDERR_FILENO)) return;
  shown_percent_ = percent;
  const std::string bar(percent * kColumns / 100, '#');
  std::fprintf(stderr, "\r[%-*s] %3d%%", kColumns, bar.c_str(), percent);
}

double Progress::seconds_spent() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

}  // namespace snhc
