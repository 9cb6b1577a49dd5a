#pragma once

#include <vector>

#include "codec/picture.h"
#include "tracker/crop_sampler.h"
#include "tracker/net_runner.h"

namespace snhc {

struct Detection {
  /// A first crop for MeshNet.
  Crop crop;
  float score = 0;  ///< 0..1
};

/// BlazeFace. One pass looks at one window, and finds faces from about an eighth of its side up.
class FaceDetector {
 public:
  /// Throws ResourceError without the landmark model.
  FaceDetector(const SampleFormat& format, const NetThreads& threads);

  /// Every face in the windows once, the surest first. Some are false: MeshNet tells which.
  std::vector<Detection> detect(const PictureView& picture, const std::vector<Crop>& windows);

  /// Windows that together show every face from about 30 pixels wide, in groups of one size, the
  /// largest size first.
  [[nodiscard]] std::vector<std::vector<Crop>> covering_windows(int width, int height) const;

 private:
  void append_anchors(const Crop& window, std::vector<Detection>& found);

  float pixel_aspect_;
  CropSampler sampler_;
  TfliteModel model_;
  NetRunner net_;
};

}  // namespace snhc
