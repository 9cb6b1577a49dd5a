#pragma once

#include <gst/video/video.h>

#include <optional>

#include "gst/glue/pointers.h"

namespace snhc {

/// Turns one pad's raw video as its image-orientation tag asks, in the video's own format. Other
/// media pass as they are.
class UprightVideo {
 public:
  /// Follows the tags, and returns true if this event has an orientation.
  bool note(GstEvent* event);
  /// The same, but returns the event to pass on, which no longer asks for a turn.
  EventPtr take_event(EventPtr event);
  /// Whether the tags have changed the turn since take_caps(), which must then be called again.
  [[nodiscard]] bool needs_caps_again() const { return stored_ && tagged_ != turn_; }
  /// Returns the caps of what turn() gives from now on.
  CapsPtr take_caps(GstCaps* caps);
  /// Throws DataError if the buffer does not hold the picture.
  [[nodiscard]] BufferPtr turn(BufferPtr buffer) const;

 private:
  GstVideoOrientationMethod tagged_ = GST_VIDEO_ORIENTATION_IDENTITY;
  GstVideoOrientationMethod turn_ = GST_VIDEO_ORIENTATION_IDENTITY;
  std::optional<GstVideoInfo> stored_;  ///< if the caps are those of raw video
  GstVideoInfo upright_{};
};

}  // namespace snhc
