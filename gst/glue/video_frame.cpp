#include "gst/glue/video_frame.h"

#include <algorithm>
#include <string>

namespace snhc {
namespace {

/// gst_video_frame_map() would log a critical warning for a meta that contradicts the caps.
bool fits(const GstVideoInfo& info, GstBuffer* buffer) {
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  if (meta == nullptr) return gst_buffer_get_size(buffer) >= info.size;
  return meta->format == GST_VIDEO_INFO_FORMAT(&info) &&
         static_cast<int>(meta->width) >= info.width &&
         static_cast<int>(meta->height) >= info.height;
}

bool has_plain_layout(const GstVideoInfo& info, GstBuffer* buffer) {
  if (gst_buffer_get_size(buffer) != info.size) return false;
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  const guint planes = GST_VIDEO_INFO_N_PLANES(&info);
  return meta == nullptr || (std::equal(info.stride, info.stride + planes, meta->stride) &&
                             std::equal(info.offset, info.offset + planes, meta->offset));
}

}  // namespace

MappedFrame::MappedFrame(const GstVideoInfo& info, GstBuffer* buffer, GstMapFlags access)
    : width_(info.width), height_(info.height) {
  const auto flags = static_cast<GstMapFlags>(access | int{GST_VIDEO_FRAME_MAP_FLAG_NO_REF});
  if (!fits(info, buffer) || !gst_video_frame_map(&frame_, &info, buffer, flags)) {
    throw DataError("a buffer of " + std::to_string(gst_buffer_get_size(buffer)) +
                    " bytes does not hold the " + std::to_string(info.width) + "x" +
                    std::to_string(info.height) + " " + GST_VIDEO_INFO_NAME(&info) +
                    " picture that the caps promise");
  }
}

PictureSpan MappedFrame::picture() const {
  const auto plane = [this](int index, int width, int height) {
    return PlaneSpan<std::uint8_t>{static_cast<std::uint8_t*>(frame_.data[index]), width, height,
                                   frame_.info.stride[index]};
  };
  return {plane(0, width_, height_), plane(1, chroma_side(width_), chroma_side(height_)),
          plane(2, chroma_side(width_), chroma_side(height_))};
}

PlaneSpan<std::uint8_t> MappedFrame::alpha() const {
  if (GST_VIDEO_FRAME_FORMAT(&frame_) != GST_VIDEO_FORMAT_A420) return {};
  return {static_cast<std::uint8_t*>(frame_.data[3]), width_, height_, frame_.info.stride[3]};
}

GstVideoInfo video_info_of(const GstCaps* caps) {
  GstVideoInfo info;
  if (!gst_video_info_from_caps(&info, caps)) throw DataError("the video's caps are incomplete");
  return info;
}

GstVideoInfo as_i420(const GstVideoInfo& video, const GstVideoColorimetry& colours) {
  GstVideoInfo result;
  gst_video_info_set_interlaced_format(&result, GST_VIDEO_FORMAT_I420, video.interlace_mode,
                                       video.width, video.height);
  result.fps_n = video.fps_n;
  result.fps_d = video.fps_d;
  result.par_n = video.par_n;
  result.par_d = video.par_d;
  if (colours.matrix == GST_VIDEO_COLOR_MATRIX_RGB) return result;

  const GstVideoColorimetry usual = result.colorimetry;
  const auto known = [](auto value, auto fallback) { return value != 0 ? value : fallback; };
  result.colorimetry = {known(colours.range, usual.range), known(colours.matrix, usual.matrix),
                        known(colours.transfer, usual.transfer),
                        known(colours.primaries, usual.primaries)};
  return result;
}

SampleFormat sample_format_of(const GstVideoInfo& video) {
  double red = 0;
  double blue = 0;
  gst_video_color_matrix_get_Kr_Kb(video.colorimetry.matrix, &red, &blue);
  return {.red_weight = static_cast<float>(red),
          .blue_weight = static_cast<float>(blue),
          .full_range = video.colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255,
          .pixel_aspect = static_cast<float>(video.par_n) / static_cast<float>(video.par_d)};
}

FrameConverter::FrameConverter(const GstVideoInfo& from, const GstVideoInfo& to)
    : from_(from), to_(to), converter_(gst_video_converter_new(&from_, &to_, nullptr)) {
  if (!converter_) {
    throw Error(std::string(GST_VIDEO_INFO_NAME(&from)) + " cannot be converted to " +
                GST_VIDEO_INFO_NAME(&to));
  }
}

void FrameConverter::convert(GstBuffer* from, GstBuffer* to) {
  MappedFrame source(from_, from, GST_MAP_READ);
  MappedFrame target(to_, to, GST_MAP_WRITE);
  gst_video_converter_frame(converter_.get(), source.get(), target.get());
}

BufferPtr allocate_frame(const GstVideoInfo& info) {
  return BufferPtr(gst_buffer_new_allocate(nullptr, info.size, nullptr));
}

BufferPtr allocate_frame_like(const GstVideoInfo& info, GstBuffer* model) {
  BufferPtr frame = allocate_frame(info);
  // Without the memory, GStreamer leaves out the metas that describe it.
  gst_buffer_copy_into(frame.get(), model, GST_BUFFER_COPY_METADATA, 0, -1);
  // No component covers a row's padding, or the spare byte of RGBx.
  gst_buffer_memset(frame.get(), 0, UINT8_MAX, info.size);
  return frame;
}

BufferPtr plain_writable_frame(const GstVideoInfo& info, BufferPtr buffer) {
  if (has_plain_layout(info, buffer.get())) {
    return BufferPtr(gst_buffer_make_writable(buffer.release()));
  }
  BufferPtr plain = allocate_frame_like(info, buffer.get());
  MappedFrame from(info, buffer.get(), GST_MAP_READ);
  MappedFrame to(info, plain.get(), GST_MAP_WRITE);
  if (!gst_video_frame_copy(to.get(), from.get())) throw Error("a picture cannot be copied");
  return plain;
}

}  // namespace snhc
