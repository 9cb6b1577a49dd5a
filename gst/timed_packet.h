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

}  // namespace snhc
