#pragma once

#include <gst/video/video.h>

#include "codec/picture.h"
#include "gst/glue/pointers.h"

/// The raw video that elements read and write. I420 needs no conversion.
#define SNHC_RAW_VIDEO_CAPS                                                                       \
  "video/x-raw, format = (string) { I420, YV12, NV12, NV21, Y42B, Y444, YUY2, UYVY, RGBA, BGRA, " \
  "ARGB, ABGR, RGBx, BGRx, xRGB, xBGR, RGB, BGR, GRAY8 }, width = (int) [ 1, 8192 ], "            \
  "height = (int) [ 1, 8192 ], framerate = (fraction) [ 0, max ]"

namespace snhc {

static_assert(kMaxPictureSide == 8192, "SNHC_RAW_VIDEO_CAPS states this limit");

/// A buffer's pixels, laid out as its GstVideoMeta says if it has one. The buffer must outlive
/// this.
class MappedFrame {
 public:
  /// Throws DataError if the buffer does not hold such a picture.
  MappedFrame(const GstVideoInfo& info, GstBuffer* buffer, GstMapFlags access);
  ~MappedFrame() { gst_video_frame_unmap(&frame_); }
  MappedFrame(const MappedFrame&) = delete;
  MappedFrame& operator=(const MappedFrame&) = delete;

  [[nodiscard]] GstVideoFrame* get() { return &frame_; }
  /// Only for I420 and A420.
  [[nodiscard]] PictureSpan picture() const;
  /// It has no data unless the format is A420.
  [[nodiscard]] PlaneSpan<std::uint8_t> alpha() const;

 private:
  GstVideoFrame frame_{};
  int width_;
  int height_;
};

/// Throws DataError unless the caps are those of raw video.
GstVideoInfo video_info_of(const GstCaps* caps);

/// The same video as I420. `colours` is mended where it is unknown or not Y'CbCr.
GstVideoInfo as_i420(const GstVideoInfo& video, const GstVideoColorimetry& colours);

/// `video` must be Y'CbCr.
SampleFormat sample_format_of(const GstVideoInfo& video);

/// Converts format and colours between two videos of one size and rate.
class FrameConverter {
 public:
  FrameConverter(const GstVideoInfo& from, const GstVideoInfo& to);
  void convert(GstBuffer* from, GstBuffer* to);

 private:
  GstVideoInfo from_;
  GstVideoInfo to_;
  std::unique_ptr<GstVideoConverter, FreeWith<gst_video_converter_free>> converter_;
};

BufferPtr allocate_frame(const GstVideoInfo& info);
/// The same, with the times, flags and metas of `model`, but not its layout.
BufferPtr allocate_frame_like(const GstVideoInfo& info, GstBuffer* model);

/// The frame in a writable buffer that has the layout of its caps, which is all that some elements
/// can read, whatever they claim. It is copied only if it must be.
BufferPtr plain_writable_frame(const GstVideoInfo& info, BufferPtr buffer);

}  // namespace snhc
