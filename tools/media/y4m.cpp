#include "tools/media/y4m.h"

#include <sstream>

#include "gst/glue/video_frame.h"

namespace snhc {
namespace {

std::string y4m_header(const GstVideoInfo& info, GstClockTime first_duration) {
  int numerator = info.fps_n;
  int denominator = info.fps_d;
  // Y4M has no times, so a rate that varies is taken from the first frame.
  if (numerator == 0 && !gst_video_guess_framerate(first_duration, &numerator, &denominator) &&
      numerator == 0) {
    numerator = 25;
    denominator = 1;
  }
  std::ostringstream header;
  header << "YUV4MPEG2 W" << info.width << " H" << info.height << " F" << numerator << ':'
         << denominator << " Ip A" << info.par_n << ':' << info.par_d << " C420jpeg"
         << (info.colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255 ? " XCOLORRANGE=FULL\n" : "\n");
  return header.str();
}

void append_planes(const PictureView& picture, std::string& bytes) {
  for (const auto& plane : {picture.y, picture.cb, picture.cr}) {
    for (int y = 0; y < plane.height; ++y) {
      bytes.append(reinterpret_cast<const char*>(plane.row(y)), plane.width);
    }
  }
}

}  // namespace

void write_as_y4m(Pipeline& pipeline, GstElement* sink) {
  const auto rewrite = [sink, started = false](GstPadProbeInfo* info) mutable {
    const ObjectPtr<GstPad> pad(gst_element_get_static_pad(sink, "sink"));
    const GstVideoInfo format = video_info_of(CapsPtr(gst_pad_get_current_caps(pad.get())).get());
    GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
    std::string bytes = started ? "" : y4m_header(format, buffer->duration);
    started = true;
    append_planes(MappedFrame(format, buffer, GST_MAP_READ).picture(), bytes += "FRAME\n");
    info->data = buffer_of(bytes).release();
    gst_buffer_unref(buffer);
    return GST_PAD_PROBE_OK;
  };
  pipeline.add_probe(sink, "sink", GST_PAD_PROBE_TYPE_BUFFER, rewrite);
}

}  // namespace snhc
