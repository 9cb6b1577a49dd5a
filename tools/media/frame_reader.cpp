#include "tools/media/frame_reader.h"

#include <gst/app/gstappsink.h>

#include "gst/glue/video_frame.h"
#include "tools/media/sources.h"

namespace snhc {
namespace {

Frame frame_of(GstSample* sample) {
  GstBuffer* buffer = gst_sample_get_buffer(sample);
  const GstVideoInfo format = video_info_of(gst_sample_get_caps(sample));
  return {Picture(MappedFrame(format, buffer, GST_MAP_READ).picture()), format,
          gst_segment_to_running_time(gst_sample_get_segment(sample), GST_FORMAT_TIME, buffer->pts),
          buffer->duration};
}

}  // namespace

FrameReader::FrameReader(const Media& media, const Track& track, const GstVideoInfo* like)
    : pipeline_(media.file),
      sink_(pipeline_.add("appsink", {{"sync", "false"}, {"max-buffers", "2"}})) {
  GstElement* last = add_pictures(pipeline_, media, track);
  if (like) {
    const CapsPtr caps(gst_video_info_to_caps(like));
    gst_structure_remove_fields(gst_caps_get_structure(caps.get(), 0), "framerate",
                                "interlace-mode", "field-order", "chroma-site", "multiview-mode",
                                "multiview-flags", nullptr);
    gst_app_sink_set_caps(GST_APP_SINK(sink_), caps.get());
    last = link_chain({last, pipeline_.add("videoconvert"),
                       pipeline_.add("videoscale", {{"add-borders", "false"}})});
  } else {
    last = add_steady_size(pipeline_, last, 1);
  }
  link_chain({last, sink_});
  pipeline_.start();
}

std::optional<Frame> FrameReader::next() {
  for (;;) {
    const MiniObjectPtr<GstSample> sample(
        gst_app_sink_try_pull_sample(GST_APP_SINK(sink_), kPollInterval));
    const bool ended = !sample && gst_app_sink_is_eos(GST_APP_SINK(sink_));
    pipeline_.poll(0);
    if (sample) return frame_of(sample.get());
    if (ended) return std::nullopt;
  }
}

}  // namespace snhc
