#pragma once

#include <array>
#include <vector>

#include "codec/picture.h"
#include "face/face_shape.h"
#include "tracker/face_landmarks.h"

namespace snhc {

/// The colours under a face's vertices, then under a ring round it. They go with the face as it
/// moves, and hardly change with the strength of the light.
struct Look {
  static constexpr int kPoints = kFaceVertexCount + kOvalSize;

  /// The logarithm of luma, then Cb and Cr as shares of the face's luma.
  std::array<Eigen::Array3f, kPoints> colours;
  /// 1 where the point faces the camera; 0 where it is turned away or outside the picture.
  std::array<float, kPoints> shown;
};

Look look_of(const PictureView& picture, const FaceLandmarks& landmarks);

/// 0 for equal looks. docs/architecture/tracking.md has the distances within and between people.
float look_distance(const Look& one, const Look& other);
constexpr float kSamePerson = 0.65F;

/// The first look of a person, and the latest ones that differ from each other.
class Gallery {
 public:
  void learn(const Look& look);
  /// To the nearest look; infinite if there is none.
  [[nodiscard]] float distance(const Look& look) const;

 private:
  std::vector<Look> looks_;
};

}  // namespace snhc
