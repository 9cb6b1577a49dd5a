#pragma once

#include <deque>
#include <optional>

#include "gst/glue/pointers.h"
#include "gst/glue/upright_video.h"

namespace snhc {

/// A buffer with its place in running time, which is negative before the segment.
struct TimedBuffer {
  BufferPtr buffer;
  CapsPtr caps;
  GstClockTimeDiff start = 0;
  GstClockTimeDiff end = 0;
  UprightVideo upright{};  ///< as the tags before it have left this
};

/// Follows one pad's events, and so gives its buffers their running time.
class StreamClock {
 public:
  StreamClock() { gst_segment_init(&segment_, GST_FORMAT_TIME); }

  void note(GstEvent* event);
  /// What has no time follows the buffer before it.
  TimedBuffer place(BufferPtr buffer);
  /// In a loop, what lies outside its segment has the running time of another lap. This moves an
  /// early buffer to the segment's start, and gives nothing for one past its stop.
  std::optional<TimedBuffer> place_in_segment(BufferPtr buffer);
  /// The running time up to which the stream has come; nothing before it has begun.
  [[nodiscard]] std::optional<GstClockTimeDiff> position() const { return position_; }

 private:
  [[nodiscard]] GstClockTimeDiff running_time(GstClockTime time) const;

  GstSegment segment_{};
  CapsPtr caps_;
  UprightVideo upright_;
  GstClockTime frame_duration_ = 0;  ///< by the caps
  std::optional<GstClockTimeDiff> position_;
};

/// What has come in on a request pad and is not yet used.
struct SideInput {
  StreamClock clock;
  std::deque<TimedBuffer> buffers;
  bool ended = false;
  int segments_done = 0;  ///< since the last flush
  bool flushing = false;
  bool flushed = false;  ///< since its buffers were last taken
  bool stalled = false;  ///< it was waited for in vain, and is not again until it sends something
};

}  // namespace snhc
