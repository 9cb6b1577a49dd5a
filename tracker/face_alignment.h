#pragma once

#include <span>

#include "face/face_shape.h"
#include "face/pose.h"
#include "tracker/face_landmarks.h"

namespace snhc {

constexpr int iris_landmark(Side side) { return kFaceVertexCount + (side == kLeft ? 5 : 0); }

/// Where a face is before a camera.
struct Alignment {
  Mat3 rotation;
  Vec3 origin;
  float depth = 0;         ///< of the landmarks' mean
  float misfit = 0;        ///< mean squared distance that is left, in square centimetres
  std::vector<Vec3> seen;  ///< all landmarks, in head axes

  [[nodiscard]] Vec3 to_camera(const Vec3& point) const { return origin + rotation * point; }
};

/// Puts the landmarks at the distance where they have the size of `shape`, and finds the rigid
/// motion between the two from the parts of the face that expression moves least.
Alignment align_face(const FaceLandmarks& landmarks, const Camera& camera,
                     std::span<const Vec3> shape);

}  // namespace snhc
