#pragma once

#include "face/head_painter.h"

namespace snhc {

/// Shows a head that is whole in three dimensions, from any side, in limited-range BT.601.
class Puppet {
 public:
  explicit Puppet(Head head);

  /// Takes in the next frame, whose FAPs must be complete. It lasts for `seconds`.
  void advance(const FaceFrame& frame, double seconds);
  void draw(const Stage& stage, const Screen& screen);

  [[nodiscard]] const HeadPainter& painter() const { return painter_; }

 private:
  /// Frames the head from the front, with room for its hair.
  [[nodiscard]] Camera camera_for(const Stage& stage, const PictureSpan& picture) const;

  HeadPainter painter_;
  float top_ = 0;  ///< the height of the hair, or of a hat
  RecentPoses poses_;
};

}  // namespace snhc
