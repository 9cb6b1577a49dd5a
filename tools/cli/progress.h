#pragma once

#include <chrono>

namespace snhc {

/// A bar on the standard error, if that is a terminal. It is wiped at the end.
class Progress {
 public:
  Progress() = default;
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// `share` runs from 0 to 1.
  void show(double share);
  [[nodiscard]] double seconds_spent() const;

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  int shown_percent_ = -1;
};

}  // namespace snhc
