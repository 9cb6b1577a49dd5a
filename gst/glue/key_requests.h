#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "gst/glue/pointers.h"
#include "gst/glue/timing.h"

namespace snhc {

struct KeyRequest {
  GstClockTime running_time = GST_CLOCK_TIME_NONE;  ///< none means at once
  bool all_headers = false;
  guint count = 0;

  /// The event that tells downstream that the next buffer, at `pts`, is the key.
  [[nodiscard]] EventPtr announcement(const GstSegment& segment, GstClockTime pts) const;
};

/// An encoder's force-key-unit events that are yet to be obeyed. Any thread may call.
class KeyRequests {
 public:
  /// Keeps the request if the event is one, from either direction.
  bool add(GstEvent* event);
  /// Removes those that are due for a frame at this running time, and returns them as one.
  std::optional<KeyRequest> take_due(GstClockTime running_time);

 private:
  std::mutex mutex_;
  std::vector<KeyRequest> requests_;
};

}  // namespace snhc
