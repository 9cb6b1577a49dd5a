#pragma once

#include <Eigen/Core>
#include <array>

namespace snhc {

/// The 468 vertices of the canonical face, then five points for each iris (centre, then the image's
/// right, top, left and bottom), the subject's right eye first.
constexpr int kLandmarkCount = 478;

struct FaceLandmarks {
  /// Frame pixels, with (0, 0) the top-left corner of the top-left pixel. z points away from the
  /// camera and has the scale of y, whether or not pixels are square.
  std::array<Eigen::Vector3f, kLandmarkCount> points;
  /// The net's logit that this is a face: about 20 or more for a clear one.
  float presence = 0;
};

}  // namespace snhc
