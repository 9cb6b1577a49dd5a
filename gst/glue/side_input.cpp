#include "gst/glue/side_input.h"

#include <algorithm>
#include <utility>

#include "gst/glue/caps.h"
#include "gst/glue/timing.h"

namespace snhc {

void StreamClock::note(GstEvent* event) {
  upright_.note(event);
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
    GstCaps* caps = nullptr;
    gst_event_parse_caps(event, &caps);
    caps_.reset(gst_caps_ref(caps));
    frame_duration_ = time_of_frames(1, track_info_of(caps).frame_rate);
  } else if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT) {
    gst_event_copy_segment(event, &segment_);
    if (segment_.format != GST_FORMAT_TIME) gst_segment_init(&segment_, GST_FORMAT_TIME);
  } else if (GST_EVENT_TYPE(event) == GST_EVENT_GAP) {
    Timing gap;
    gst_event_parse_gap(event, &gap.pts, &gap.duration);
    position_ = running_time(gap.end());
  } else if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP) {
    gst_segment_init(&segment_, GST_FORMAT_TIME);
    position_.reset();
  }
}

TimedBuffer StreamClock::place(BufferPtr buffer) {
  const Timing timing = Timing::of(buffer.get());
  const GstClockTimeDiff start = GST_CLOCK_TIME_IS_VALID(timing.pts)
                                     ? running_time(timing.pts)
                                     : position_.value_or(running_time(segment_.start));
  const GstClockTime duration =
      GST_CLOCK_TIME_IS_VALID(timing.duration) ? timing.duration : frame_duration_;
  const auto length = static_cast<double>(duration) / std::abs(segment_.rate);
  position_ = start + static_cast<GstClockTimeDiff>(std::min(length, 1e18));
  return {std::move(buffer), CapsPtr(caps_ ? gst_caps_ref(caps_.get()) : nullptr), start,
          *position_, upright_};
}

std::optional<TimedBuffer> StreamClock::place_in_segment(BufferPtr buffer) {
  if (segment_.rate < 0) return place(std::move(buffer));
  if (GST_BUFFER_PTS_IS_VALID(buffer.get()) && buffer->pts >= segment_.stop) return std::nullopt;
  TimedBuffer placed = place(std::move(buffer));
  placed.start = std::max(placed.start, running_time(segment_.start));
  return placed;
}

GstClockTimeDiff StreamClock::running_time(GstClockTime time) const {
  constexpr guint64 kLatest = G_MAXINT64 / 2;  // leaves room for sums
  guint64 size = 0;
  const int sign = gst_segment_to_running_time_full(&segment_, GST_FORMAT_TIME, time, &size);
  return sign * static_cast<GstClockTimeDiff>(std::min(size, kLatest));
}

}  // namespace snhc
