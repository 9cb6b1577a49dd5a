#pragma once

#include <gst/gst.h>

#include <functional>
#include <optional>
#include <thread>

namespace snhc {

/// The element's running time by its clock, or nothing unless it is playing.
std::optional<GstClockTime> playing_time(GstElement* element);

/// Lets an element go on while its live input is silent.
class Ticker {
 public:
  /// Calls `tick` with the running time every few milliseconds while the element plays. Each call
  /// holds the stream lock of its sink pad, so none meets a buffer or a serialized event.
  Ticker(GstElement* element, std::function<void(GstClockTime)> tick);

 private:
  std::jthread thread_;
};

}  // namespace snhc
