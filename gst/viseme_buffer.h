#pragma once

#include "codec/fap_buffer.h"
#include "gst/glue/pointers.h"
#include "gst/glue/timing.h"

namespace snhc {

/// A video/x-fap buffer that sends FAP 1 alone.
inline BufferPtr viseme_buffer(const Viseme& viseme, const Timing& timing) {
  FaceFrame frame;
  frame.faps.sent.set(fap("viseme"));
  frame.faps.viseme = viseme;
  BufferPtr buffer = buffer_of(write_fap_buffer(frame));
  timing.stamp(buffer.get());
  return buffer;
}

}  // namespace snhc
