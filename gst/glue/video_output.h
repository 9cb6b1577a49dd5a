#pragma once

#include <functional>
#include <optional>

#include "gst/glue/video_frame.h"

namespace snhc {

/// Makes the buffers of a pad's negotiated raw video from pictures that are drawn in I420. Where
/// format and colours allow, they are drawn straight into downstream's memory.
class VideoOutput {
 public:
  /// The plane is the picture's alpha. It has no data unless the output keeps alpha.
  using Draw = std::function<void(const PictureSpan&, PlaneSpan<std::uint8_t>)>;

  /// Settles the allocation with the pad's peer. `drawn` is the colorimetry of what will be drawn.
  /// Without `draws_alpha` the output is opaque.
  VideoOutput(GstPad* pad, GstCaps* caps, const GstVideoColorimetry& drawn, bool draws_alpha);
  ~VideoOutput() { gst_buffer_pool_set_active(pool_.get(), FALSE); }
  VideoOutput(const VideoOutput&) = delete;
  VideoOutput& operator=(const VideoOutput&) = delete;

  /// Sets `output` unless the pool fails, as it does while flushing.
  GstFlowReturn make_frame(const Draw& draw, BufferPtr& output);

 private:
  GstVideoInfo info_;
  GstVideoInfo canvas_info_;
  bool changes_range_ = false;
  std::optional<FrameConverter> converter_;
  BufferPtr canvas_;  ///< what is drawn on if there is a converter
  ObjectPtr<GstBufferPool> pool_;
};

}  // namespace snhc
