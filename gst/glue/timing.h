#pragma once

#include <gst/gst.h>

#include <cstdint>

#include "codec/track_info.h"

namespace snhc {

/// The rate that is assumed where one is needed and the stream has none.
constexpr Fraction kDefaultFrameRate{25, 1};

/// When a buffer is shown.
struct Timing {
  GstClockTime pts = GST_CLOCK_TIME_NONE;
  GstClockTime duration = GST_CLOCK_TIME_NONE;
  bool discont = false;

  static Timing of(GstBuffer* buffer) {
    return {GST_BUFFER_PTS(buffer), GST_BUFFER_DURATION(buffer), GST_BUFFER_IS_DISCONT(buffer)};
  }
  void stamp(GstBuffer* buffer) const {
    GST_BUFFER_PTS(buffer) = pts;
    GST_BUFFER_DURATION(buffer) = duration;
    if (discont) GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
  }
  /// Packets are decoded in the order that they are shown.
  void stamp_packet(GstBuffer* buffer, bool key) const {
    stamp(buffer);
    GST_BUFFER_DTS(buffer) = pts;
    GST_BUFFER_FLAG_UNSET(buffer, GST_BUFFER_FLAG_DELTA_UNIT);
    if (!key) GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DELTA_UNIT);
  }
  /// The same as `pts` if there is no duration.
  [[nodiscard]] GstClockTime end() const {
    return GST_CLOCK_TIME_IS_VALID(duration) ? pts + duration : pts;
  }
};

/// How long `count` frames last at `rate`, or at the default rate if that is 0.
inline GstClockTime time_of_frames(std::uint64_t count, Fraction rate) {
  if (rate.numerator == 0) rate = kDefaultFrameRate;
  return gst_util_uint64_scale(count, GST_SECOND * rate.denominator, rate.numerator);
}

/// Frame number `index` of those that follow `start` at a steady rate. No rounding builds up.
inline Timing steady_frame(GstClockTime start, std::uint64_t index, Fraction rate) {
  const GstClockTime offset = time_of_frames(index, rate);
  return {start + offset, time_of_frames(index + 1, rate) - offset};
}

/// A time for packet `count` (from 1) of those after `frame` that stand for no frame. They crowd
/// into its last eighth, so that times ascend and the track grows no longer.
inline Timing frameless_packet(const Timing& frame, int count) {
  // An MP4 whose last sample has no duration ends before it.
  if (!GST_CLOCK_TIME_IS_VALID(frame.duration))
    return {frame.pts + count * GST_MSECOND, GST_MSECOND};
  const GstClockTime rest = frame.duration / 8 / count;
  return {frame.end() - rest, rest};
}

}  // namespace snhc
