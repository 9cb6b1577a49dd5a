#pragma once

#include <cstddef>

#include "codec/bytes.h"
#include "gst/glue/timing.h"

namespace snhc {

/// A packet of a stream that has no container.
struct TimedPacket {
  std::size_t size = 0;  ///< how many of the stream's bytes it uses up, which may be none
  bool key = false;
  Timing timing;
  Bytes sample{};  ///< empty if the sample is just those bytes
};

/// Counts frames since the rate last changed, so that no rounding builds up.
struct FrameClock {
  Fraction rate;
  GstClockTime start = 0;
  std::uint64_t count = 0;

  [[nodiscard]] GstClockTime now() const { return start + time_of_frames(count, rate); }
  void skip(std::uint64_t frames, Fraction new_rate) {
    if (new_rate != rate) *this = {new_rate, now(), 0};
    count += frames;
  }
  Timing tick(Fraction new_rate) {
    skip(1, new_rate);
    return steady_frame(start, count - 1, rate);
  }
};

/// Packet `index` of the `count` that hold one frame, and share its time evenly.
inline Timing part_of_frame(const Timing& frame, std::size_t index, std::size_t count) {
  if (count == 1) return frame;
  const GstClockTime whole =
      GST_CLOCK_TIME_IS_VALID(frame.duration) ? frame.duration : count * GST_MSECOND;
  const GstClockTime offset = whole * index / count;
  return {frame.pts + offset, whole * (index + 1) / count - offset};
}

}  // namespace snhc
