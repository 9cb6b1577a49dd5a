#pragma once

#include <gst/video/video.h>

#include <optional>

#include "codec/picture.h"
#include "tools/media/media.h"
#include "tools/media/pipeline.h"

namespace snhc {

struct Frame {
  Picture picture;
  GstVideoInfo format;
  GstClockTime time;  ///< running time, which the file's audio shares
  GstClockTime duration;
};

/// Gives a track's pictures one at a time.
class FrameReader {
 public:
  /// With `like`, pictures are converted to its size and colours.
  FrameReader(const Media& media, const Track& track, const GstVideoInfo* like = nullptr);

  /// Nothing at the end. Throws as Pipeline::poll() does.
  std::optional<Frame> next();

 private:
  Pipeline pipeline_;
  GstElement* sink_;
};

}  // namespace snhc
