#pragma once

#include "codec/face_frame.h"

namespace snhc {

/// Blinks, and a slight sway of the head while the eyes stay on the viewer. Each run is the same.
class IdleMotion {
 public:
  /// Adds them to what `frame` sends, or else to what its expression does. The frame is shown from
  /// `start` to `end`, in seconds. Frames come in order.
  void add_to(FapFrame& frame, double start, double end, bool is_speaking);

 private:
  double liveliness_ = 0;  ///< from 0 in a long silence to 1 in speech
};

}  // namespace snhc
