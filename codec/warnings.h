#pragma once

#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace snhc {

/// What the user should know of a stream that goes on. Each topic is told once.
class Warnings {
 public:
  /// `topic` must be a literal. `text` makes the line, and is called only the first time.
  void add(std::string_view topic, auto&& text) {
    if (told_.insert(topic).second) waiting_.emplace_back(text());
  }
  /// The lines that are new since the last call.
  [[nodiscard]] std::vector<std::string> take() { return std::exchange(waiting_, {}); }

 private:
  std::set<std::string_view> told_;
  std::vector<std::string> waiting_;
};

}  // namespace snhc
