#pragma once

#include <array>
#include <deque>
#include <map>

#include "codec/stock_faces.h"
#include "face/speech/script.h"

namespace snhc {

/// Turns timed bookmarks into FAPs. Times are in seconds.
class BookmarkTrack {
 public:
  /// In order of time.
  void add(const Bookmark& bookmark, double time);

  /// When the last transition is over, or later.
  [[nodiscard]] double end() const { return end_; }

  /// The FAPs that bookmarks have set by `time`, which may not go back. A low-level FAP that has
  /// come back to 0 is sent once more and then released, so that visemes move it again.
  FapFrame frame(double time);

 private:
  struct Transition {
    double from = 0;
    double to = 0;
    double start = 0;
    double seconds = 0;
    Curve curve = Curve::linear;

    [[nodiscard]] double at(double time) const;
    [[nodiscard]] double end() const;
    /// Starts again from where it is at `time`.
    void redirect(double amplitude, const Bookmark& bookmark, double time);
  };
  struct TimedBookmark {
    Bookmark bookmark;
    double time;
  };

  void begin(const Bookmark& bookmark, double time);
  [[nodiscard]] Expression expression_at(double time) const;

  std::deque<TimedBookmark> waiting_;
  std::map<int, Transition> faps_;
  std::array<Transition, kExpressionCount> expressions_{};
  bool has_expression_ = false;
  std::bitset<kFapCount + 1> to_release_;
  double end_ = 0;
};

}  // namespace snhc
