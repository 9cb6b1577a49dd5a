#include "gst/glue/key_requests.h"

#include <gst/video/video.h>

namespace snhc {

EventPtr KeyRequest::announcement(const GstSegment& segment, GstClockTime pts) const {
  return EventPtr(gst_video_event_new_downstream_force_key_unit(
      pts, gst_segment_to_stream_time(&segment, GST_FORMAT_TIME, pts),
      gst_segment_to_running_time(&segment, GST_FORMAT_TIME, pts), all_headers, count));
}

bool KeyRequests::add(GstEvent* event) {
  if (!gst_video_event_is_force_key_unit(event)) return false;
  KeyRequest request;
  gboolean all_headers = FALSE;
  if (GST_EVENT_IS_UPSTREAM(event)) {
    gst_video_event_parse_upstream_force_key_unit(event, &request.running_time, &all_headers,
                                                  &request.count);
  } else {
    // It has its place in the stream, which says when it is due.
    gst_video_event_parse_downstream_force_key_unit(event, nullptr, nullptr, nullptr, &all_headers,
                                                    &request.count);
  }
  request.all_headers = all_headers;
  const std::scoped_lock lock(mutex_);
  requests_.push_back(request);
  return true;
}

std::optional<KeyRequest> KeyRequests::take_due(GstClockTime running_time) {
  const std::scoped_lock lock(mutex_);
  std::optional<KeyRequest> due;
  std::erase_if(requests_, [&](KeyRequest request) {
    if (GST_CLOCK_TIME_IS_VALID(request.running_time) && request.running_time > running_time) {
      return false;
    }
    request.all_headers = request.all_headers || (due && due->all_headers);
    due = request;
    return true;
  });
  return due;
}

}  // namespace snhc
