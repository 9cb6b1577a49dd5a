#pragma once

#include <cstdint>

#include "gst/glue/timing.h"

namespace snhc {

/// Finds the frames that a stream with a steady rate leaves out.
class FrameGaps {
 public:
  /// How many are missing before the next frame. Each is counted from the first, so that jitter
  /// does not add up.
  std::uint64_t before(GstClockTime pts, Fraction rate) {
    if (!GST_CLOCK_TIME_IS_VALID(start_)) {
      start_ = pts;
      count_ = 0;
    }
    const std::uint64_t expected = count_++;
    if (!GST_CLOCK_TIME_IS_VALID(pts) || pts < start_ || rate.numerator == 0) return 0;
    const std::uint64_t index =
        gst_util_uint64_scale_round(pts - start_, rate.numerator, GST_SECOND * rate.denominator);
    if (index <= expected) return 0;
    count_ = index + 1;
    return index - expected;
  }

 private:
  GstClockTime start_ = GST_CLOCK_TIME_NONE;
  std::uint64_t count_ = 0;
};

}  // namespace snhc
