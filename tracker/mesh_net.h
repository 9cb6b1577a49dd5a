#pragma once

#include <array>

#include "codec/picture.h"
#include "tracker/attention_ops.h"
#include "tracker/crop_sampler.h"
#include "tracker/face_landmarks.h"
#include "tracker/net_runner.h"

namespace snhc {

/// MediaPipe's face mesh with attention: the landmarks of the face in one crop. It keeps nothing
/// from one call to the next, so it can serve any number of faces.
class MeshNet {
 public:
  /// Throws ResourceError without the landmark model.
  MeshNet(const SampleFormat& format, const NetThreads& threads);

  /// The points mean nothing if the presence is below 0.
  FaceLandmarks run(const PictureView& picture, const Crop& crop);

  /// The crop in which the net sees these landmarks best.
  [[nodiscard]] Crop crop_around(const FaceLandmarks& face) const;

 private:
  /// In the crop's pixels.
  FaceLandmarks refined_points();

  float pixel_aspect_;
  CropSampler sampler_;
  TfliteModel model_;
  NetRunner trunk_;
  NetRunner heads_;
  /// The lips, then the eyes from the image's left.
  std::array<PatchRecipe, 3> recipes_;
};

}  // namespace snhc
