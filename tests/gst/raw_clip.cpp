#include "tests/gst/raw_clip.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace snhc::test {
namespace {

BufferPtr convert_frame(GstBuffer* buffer, const GstVideoInfo& from, const GstVideoInfo& to) {
  BufferPtr result(gst_buffer_new_allocate(nullptr, to.size, nullptr));
  gst_buffer_copy_into(result.get(), buffer, GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  GstVideoFrame source;
  GstVideoFrame target;
  if (!gst_video_frame_map(&source, &from, buffer, GST_MAP_READ) ||
      !gst_video_frame_map(&target, &to, result.get(), GST_MAP_WRITE)) {
    throw Error("a frame does not fit its caps");
  }
  GstVideoConverter* converter = gst_video_converter_new(&from, &to, nullptr);
  gst_video_converter_frame(converter, &source, &target);
  gst_video_converter_free(converter);
  gst_video_frame_unmap(&source);
  gst_video_frame_unmap(&target);
  return result;
}

ObjectPtr<GstBufferPool> padded_pool(GstCaps* caps) {
  ObjectPtr<GstBufferPool> pool(gst_video_buffer_pool_new());
  GstVideoInfo video;
  gst_video_info_from_caps(&video, caps);
  GstStructure* config = gst_buffer_pool_get_config(pool.get());
  gst_buffer_pool_config_set_params(config, caps, video.size, 0, 0);
  gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
  GstVideoAlignment room{.padding_top = 2,
                         .padding_bottom = 4,
                         .padding_left = 6,
                         .padding_right = 22,
                         .stride_align{}};
  gst_buffer_pool_config_set_video_alignment(config, &room);
  gst_buffer_pool_set_config(pool.get(), config);
  return pool;
}

/// A frame as R'G'B' at this size. It is worked out here, since GStreamer's fast conversions are
/// off by more than a wrong matrix would be.
std::vector<std::array<double, 3>> colours_of(GstBuffer* buffer, const GstVideoInfo& video,
                                              int width = 240, int height = 180) {
  GstVideoFrame frame;
  if (!gst_video_frame_map(&frame, &video, buffer, GST_MAP_READ)) {
    throw Error("a frame does not fit its caps");
  }
  double red = 0;
  double blue = 0;
  gst_video_color_matrix_get_Kr_Kb(video.colorimetry.matrix, &red, &blue);
  const bool full = video.colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255;
  std::vector<std::array<double, 3>> colours;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      std::array<double, 3> samples{0, 128, 128};
      for (guint c = 0; c < std::min(video.finfo->n_components, 3U); ++c) {
        const std::ptrdiff_t column =
            ((2 * x + 1) * video.width / (2 * width)) >> video.finfo->w_sub[c];
        const std::ptrdiff_t row =
            ((2 * y + 1) * video.height / (2 * height)) >> video.finfo->h_sub[c];
        samples[c] =
            GST_VIDEO_FRAME_COMP_DATA(&frame, c)[row * GST_VIDEO_FRAME_COMP_STRIDE(&frame, c) +
                                                 column * video.finfo->pixel_stride[c]];
      }
      if (!GST_VIDEO_INFO_IS_RGB(&video)) {
        const double luma = full ? samples[0] : (samples[0] - 16) * 255 / 219;
        const double gain = full ? 2 : 255.0 / 112;
        const double r = luma + gain * (1 - red) * (samples[2] - 128);
        const double b = luma + gain * (1 - blue) * (samples[1] - 128);
        samples = {r, (luma - red * r - blue * b) / (1 - red - blue), b};
      }
      colours.push_back(samples);
    }
  }
  gst_video_frame_unmap(&frame);
  return colours;
}

std::array<double, 3> samples_of(const std::array<double, 3>& rgb,
                                 const GstVideoColorimetry& colours) {
  double red = 0;
  double blue = 0;
  if (!gst_video_color_matrix_get_Kr_Kb(colours.matrix, &red, &blue)) return rgb;
  const bool full = colours.range == GST_VIDEO_COLOR_RANGE_0_255;
  const double luma = red * rgb[0] + (1 - red - blue) * rgb[1] + blue * rgb[2];
  const double gain = full ? 2 : 255.0 / 112;
  return {full ? luma : 16 + luma * 219 / 255, 128 + (rgb[2] - luma) / (gain * (1 - blue)),
          128 + (rgb[0] - luma) / (gain * (1 - red))};
}

double luma_of(const std::array<double, 3>& rgb) {
  return 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];
}

}  // namespace

RawClip plain_clip(int frames) {
  RawClip clip{kPlainClipCaps, clip_buffers(0, frames)};
  for (BufferPtr& frame : clip.frames) {
    Bytes bytes = bytes_of(frame);
    for (std::uint8_t& chroma : std::span(bytes).subspan(std::size_t{240} * 180)) {
      chroma = static_cast<std::uint8_t>(std::clamp(128 + 3 * (chroma - 128), 88, 168));
    }
    frame = timed(buffer_of(bytes), frame->pts);
  }
  return clip;
}

std::string plain_caps_with(const std::string& fields) {
  // Of two fields with one name, the later counts.
  return to_string(CapsPtr(gst_caps_from_string((kPlainClipCaps + (", " + fields)).c_str())));
}

GstVideoInfo info_of_caps(const std::string& caps) {
  GstVideoInfo video;
  if (!gst_video_info_from_caps(&video, CapsPtr(gst_caps_from_string(caps.c_str())).get())) {
    throw Error(caps + " is not raw video");
  }
  return video;
}

RawClip converted(const RawClip& clip, const std::string& fields) {
  RawClip result{plain_caps_with(fields), {}};
  const GstVideoInfo from = info_of_caps(clip.caps);
  const GstVideoInfo to = info_of_caps(result.caps);
  // GStreamer is left only to scale and to pack.
  GstVideoInfo between;
  gst_video_info_set_format(
      &between, GST_VIDEO_INFO_IS_RGB(&to) ? GST_VIDEO_FORMAT_ARGB : GST_VIDEO_FORMAT_AYUV,
      from.width, from.height);
  between.fps_n = from.fps_n;
  between.colorimetry = to.colorimetry;
  for (const BufferPtr& frame : clip.frames) {
    Bytes bytes;
    for (const auto& colour : colours_of(frame.get(), from, from.width, from.height)) {
      bytes.push_back(UINT8_MAX);
      for (const double sample : samples_of(colour, to.colorimetry)) {
        bytes.push_back(static_cast<std::uint8_t>(std::clamp(std::lround(sample), 0L, 255L)));
      }
    }
    result.frames.push_back(convert_frame(timed(buffer_of(bytes), frame->pts).get(), between, to));
  }
  return result;
}

RawClip padded(const RawClip& clip) {
  const GstVideoInfo video = info_of_caps(clip.caps);
  const auto pool = padded_pool(CapsPtr(gst_caps_from_string(clip.caps.c_str())).get());
  gst_buffer_pool_set_active(pool.get(), TRUE);
  RawClip result{clip.caps, {}};
  for (const BufferPtr& frame : clip.frames) {
    GstBuffer* buffer = nullptr;
    gst_buffer_pool_acquire_buffer(pool.get(), &buffer, nullptr);
    result.frames.push_back(timed(BufferPtr(buffer), frame->pts));
    gst_buffer_memset(buffer, 0, 0, gst_buffer_get_size(buffer));
    GstVideoFrame source;
    GstVideoFrame target;
    gst_video_frame_map(&source, &video, frame.get(), GST_MAP_READ);
    gst_video_frame_map(&target, &video, buffer, GST_MAP_WRITE);
    gst_video_frame_copy(&target, &source);
    gst_video_frame_unmap(&source);
    gst_video_frame_unmap(&target);
  }
  gst_buffer_pool_set_active(pool.get(), FALSE);
  return result;
}

RawClip stored_as(const RawClip& clip, const std::string& orientation) {
  // What videoflip undoes when it obeys the tag.
  static const std::map<std::string, std::string> kDirections{
      {"rotate-0", "identity"},    {"rotate-90", "90l"},        {"rotate-180", "180"},
      {"rotate-270", "90r"},       {"flip-rotate-0", "horiz"},  {"flip-rotate-90", "ur-ll"},
      {"flip-rotate-180", "vert"}, {"flip-rotate-270", "ul-lr"}};
  return through("videoflip video-direction=" + kDirections.at(orientation), clip);
}

GstEvent* orientation_tag(const char* orientation) {
  return gst_event_new_tag(
      gst_tag_list_new(GST_TAG_IMAGE_ORIENTATION, orientation, GST_TAG_TITLE, "Phone", nullptr));
}

RawClip through(const std::string& elements, const RawClip& clip) {
  Harness harness(elements, clip.caps);
  EXPECT_EQ(harness.push(clip.frames), GST_FLOW_OK);
  Buffers frames = harness.finish();
  return {frames.empty() ? "" : to_string(harness.caps()), std::move(frames)};
}

void offer_padded_pool(Harness& harness) {
  const auto offer = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer /*data*/) {
    GstQuery* query = GST_PAD_PROBE_INFO_QUERY(info);
    if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION) return GST_PAD_PROBE_OK;
    GstCaps* caps = nullptr;
    gst_query_parse_allocation(query, &caps, nullptr);
    gst_query_add_allocation_pool(query, padded_pool(caps).get(), 0, 0, 0);
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
    return GST_PAD_PROBE_HANDLED;
  };
  gst_pad_add_probe(harness.get()->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, offer, nullptr,
                    nullptr);
}

testing::AssertionResult looks_like(const RawClip& clip, const RawClip& plain, bool grey) {
  // In 8-bit levels. Scaling and tracking move edges a little, but change no mean colour.
  constexpr double kMostError = 6;
  constexpr double kMostTint = 3.5;
  if (clip.frames.empty() || clip.frames.size() > plain.frames.size()) {
    return testing::AssertionFailure() << clip.frames.size() << " frames";
  }
  for (std::size_t n = 0; n < clip.frames.size(); ++n) {
    const auto seen = colours_of(clip.frames[n].get(), info_of_caps(clip.caps));
    const auto wanted = colours_of(plain.frames[n].get(), info_of_caps(plain.caps));
    double error = 0;
    std::array<double, 3> tint{};  // on the face, where overlays draw
    for (int at = 0; at < std::ssize(seen); ++at) {
      const bool on_face = at % 240 >= 80 && at % 240 < 140 && at / 240 >= 50 && at / 240 < 130;
      for (int c = 0; c < 3; ++c) {
        const double off =
            grey ? luma_of(seen[at]) - luma_of(wanted[at]) : seen[at][c] - wanted[at][c];
        error += std::abs(off) / (3 * 240 * 180);
        if (on_face) tint[c] += off / (60 * 80);
      }
    }
    const double most_tint = std::max({std::abs(tint[0]), std::abs(tint[1]), std::abs(tint[2])});
    if (error > kMostError || most_tint > kMostTint) {
      return testing::AssertionFailure()
             << "frame " << n << " is off by " << error << ", with a tint of " << most_tint;
    }
  }
  return testing::AssertionSuccess();
}

}  // namespace snhc::test
