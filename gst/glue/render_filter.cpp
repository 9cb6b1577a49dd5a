#include "gst/glue/render_filter.h"

#include <algorithm>
#include <utility>

#include "gst/glue/caps.h"
#include "gst/glue/video_negotiation.h"

namespace snhc {
namespace {

constexpr int kDefaultWidth = 640;
constexpr int kDefaultHeight = 480;
/// Containers round times; Matroska to this.
constexpr GstClockTime kTimeTolerance = GST_MSECOND;
/// A longer hole in the input is left a hole, so that a wild timestamp cannot stall the stream.
constexpr GstClockTime kLongestRepeat = 10 * GST_SECOND;

/// Fills in what the track does not say. The built-in head is drawn in BT.601.
TrackInfo with_defaults(const TrackInfo& track) {
  const bool has_size = track.width != 0;
  GstVideoInfo video;
  gst_video_info_set_format(&video, GST_VIDEO_FORMAT_I420, kDefaultWidth, kDefaultHeight);
  TrackInfo result = track;
  result.width = has_size ? track.width : kDefaultWidth;
  result.height = has_size ? track.height : kDefaultHeight;
  result.colorimetry = track_info_of(as_i420(video, colorimetry_of(track))).colorimetry;
  return result;
}

GstClockTime end_of_showing(const Timing& frame) {
  return std::clamp(frame.end(), frame.pts + 2 * kTimeTolerance, frame.pts + kLongestRepeat);
}

}  // namespace

void RenderFilter::set_caps(GstCaps* caps) {
  TrackInfo given = track_info_of(caps);
  start_track(given);
  track_ = with_defaults(given);
  set_frame_rate(track_.frame_rate);
  negotiate();
}

SampleFormat RenderFilter::sample_format() const {
  GstVideoInfo video;
  gst_video_info_init(&video);
  video.colorimetry = colorimetry_of(track_);
  return sample_format_of(video);
}

void RenderFilter::negotiate() {
  gst_pad_check_reconfigure(src_pad());
  output_.reset();
  const CapsPtr possible(gst_pad_get_pad_template_caps(src_pad()));
  caps_ = choose_video_caps(CapsPtr(gst_pad_peer_query_caps(src_pad(), possible.get())), track_,
                            keeps_shape());
  if (!caps_) return;
  const TrackInfo output = track_info_of(caps_.get());
  const Fraction rate = output.frame_rate;
  pixel_aspect_ = static_cast<float>(output.pixel_aspect.numerator) /
                  static_cast<float>(output.pixel_aspect.denominator);
  if (rate != output_rate_) {
    grid_.reset();
    grid_start_.reset();
  }
  output_rate_ = rate;
  if (draws_between_frames()) {
    const bool waits = rate != track_.frame_rate && rate.numerator != 0;
    set_latency(waits ? time_of_frames(1, track_.frame_rate) : 0);
  }
  set_output_caps(CapsPtr(gst_caps_ref(caps_.get())));
}

void RenderFilter::process(GstBuffer* buffer) {
  if (!caps_ || gst_pad_needs_reconfigure(src_pad())) negotiate();
  const Timing frame = frame_timing();
  discont_ = discont_ || frame.discont;
  if (!caps_) {
    advance(buffer);
    report_flow(pad_is_flushing(src_pad()) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED);
  } else if (GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_DECODE_ONLY)) {
    advance(buffer);
  } else if (output_rate_ == track_.frame_rate || output_rate_.numerator == 0 ||
             segment().rate < 0) {
    advance(buffer);
    show(frame);
  } else if (draws_between_frames()) {
    show_between(buffer, frame);
  } else {
    show_at_output_rate(buffer, frame);
  }
  finish_frame();
}

/// Each output frame shows the latest input frame that has begun by its time.
void RenderFilter::show_at_output_rate(GstBuffer* buffer, const Timing& frame) {
  if (grid_reaches(frame.pts)) {
    show_until(frame.pts);
  } else {
    if (grid_) grid_start_.reset();
    start_grid(frame);
  }
  advance(buffer);
  show_until(end_of_showing(frame));
}

/// The output frames up to this input frame's time lie between the last one and it.
void RenderFilter::show_between(GstBuffer* buffer, const Timing& frame) {
  if (!grid_reaches(frame.pts)) {
    if (grid_) grid_start_.reset();
    drain();
    start_grid(frame);
  }
  const GstClockTime before = std::exchange(grid_->latest, frame).pts;
  advance(buffer);
  for (; flowing(); ++grid_->next) {
    const Timing timing = steady_frame(grid_->start, grid_->next, output_rate_);
    if (timing.pts > frame.pts + kTimeTolerance) break;
    const bool between = timing.pts >= before && timing.pts + kTimeTolerance < frame.pts;
    progress_ =
        between ? static_cast<float>(timing.pts - before) / static_cast<float>(frame.pts - before)
                : 1;
    show(timing);
  }
  progress_ = 1;
}

/// After a seek the output's frames fall where they would have in playing through.
void RenderFilter::start_grid(const Timing& frame) {
  if (!grid_start_ || *grid_start_ > frame.pts) grid_start_ = frame.pts;
  const GstClockTime passed = std::max(frame.pts - *grid_start_, kTimeTolerance) - kTimeTolerance;
  grid_ = Grid{*grid_start_,
               gst_util_uint64_scale_ceil(passed, output_rate_.numerator,
                                          GST_SECOND * output_rate_.denominator),
               frame};
}

bool RenderFilter::grid_reaches(GstClockTime time) const {
  if (!grid_) return false;
  const GstClockTime next = steady_frame(grid_->start, grid_->next, output_rate_).pts;
  const GstClockTime reach = kLongestRepeat + time_of_frames(1, output_rate_);
  return time <= next + reach && time + reach >= next;
}

void RenderFilter::drain() {
  if (grid_ && caps_ && draws_between_frames()) show_until(end_of_showing(grid_->latest));
  grid_.reset();
}

void RenderFilter::show_until(GstClockTime end) {
  for (;; ++grid_->next) {
    const Timing timing = steady_frame(grid_->start, grid_->next, output_rate_);
    if (timing.pts + kTimeTolerance >= end || !flowing()) return;
    show(timing);
  }
}

void RenderFilter::show(Timing timing) {
  GstClockTime end = timing.end();
  if (!gst_segment_clip(&segment(), GST_FORMAT_TIME, timing.pts, end, &timing.pts, &end)) return;
  if (GST_CLOCK_TIME_IS_VALID(timing.duration)) timing.duration = end - timing.pts;
  if (skips_as_late(timing)) return;

  if (!output_) output_.emplace(src_pad(), caps_.get(), colorimetry_of(track_), draws_alpha());
  BufferPtr buffer;
  const auto draw_planes = [this](const PictureSpan& picture, PlaneSpan<std::uint8_t> alpha) {
    alpha_ = alpha;
    draw(picture);
  };
  report_flow(output_->make_frame(draw_planes, buffer));
  if (!buffer) return;
  timing.discont = std::exchange(discont_, false);
  timing.stamp(buffer.get());
  ++shown_count_;
  push(std::move(buffer));
}

bool RenderFilter::skips_as_late(const Timing& timing) {
  const auto running_time = [this](GstClockTime time) {
    return gst_segment_to_running_time(&segment(), GST_FORMAT_TIME, time);
  };
  const GstClockTime earliest = earliest_;
  const GstClockTime deadline = std::max(running_time(timing.pts), running_time(timing.end()));
  if (deadline >= earliest) return false;

  GstMessage* message =
      gst_message_new_qos(GST_OBJECT(element()), FALSE, running_time(timing.pts),
                          gst_segment_to_stream_time(&segment(), GST_FORMAT_TIME, timing.pts),
                          timing.pts, timing.duration);
  gst_message_set_qos_values(message, GST_CLOCK_DIFF(deadline, earliest), proportion_, 1000000);
  gst_message_set_qos_stats(message, GST_FORMAT_BUFFERS, shown_count_, ++late_count_);
  gst_element_post_message(element(), message);
  discont_ = true;
  return true;
}

void RenderFilter::flush() {
  grid_.reset();
  discont_ = true;
  earliest_ = 0;
}

bool RenderFilter::take_event(GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START) grid_start_.reset();
  if (GST_EVENT_TYPE(event) != GST_EVENT_QOS) return false;
  GstQOSType type{};
  double proportion = 1;
  GstClockTimeDiff lateness = 0;
  GstClockTime time = 0;
  gst_event_parse_qos(event, &type, &proportion, &lateness, &time);
  // A late stream is likely to fall as far behind again before a skip takes effect.
  if (lateness > 0 && type != GST_QOS_TYPE_THROTTLE) {
    lateness += std::min<GstClockTimeDiff>(lateness, GST_SECOND);
  }
  proportion_ = proportion;
  earliest_ = GST_CLOCK_TIME_IS_VALID(time) ? time + lateness : 0;
  // Upstream is not told: a frame that it dropped might hold what later ones depend on.
  return true;
}

}  // namespace snhc
