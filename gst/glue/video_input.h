#pragma once

#include <optional>

#include "gst/glue/video_frame.h"

namespace snhc {

/// Shows raw video of any of SNHC_RAW_VIDEO_CAPS as I420, which is read in place.
class VideoInput {
 public:
  explicit VideoInput(const GstCaps* caps)
      : given_(video_info_of(caps)), i420_(as_i420(given_, given_.colorimetry)) {
    if (GST_VIDEO_INFO_FORMAT(&given_) == GST_VIDEO_FORMAT_I420) return;
    converter_.emplace(given_, i420_);
    converted_ = allocate_frame(i420_);
  }

  /// Describes what read() gives.
  [[nodiscard]] const GstVideoInfo& info() const { return i420_; }

  /// The result is good until the next call.
  MappedFrame read(GstBuffer* buffer) {
    if (converter_) converter_->convert(buffer, converted_.get());
    return {i420_, converter_ ? converted_.get() : buffer, GST_MAP_READ};
  }

  /// Tells upstream that any strides will do.
  static bool propose_allocation(GstQuery* query) {
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
    return true;
  }

 private:
  GstVideoInfo given_;
  GstVideoInfo i420_;
  std::optional<FrameConverter> converter_;
  BufferPtr converted_;
};

}  // namespace snhc
