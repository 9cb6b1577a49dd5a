#pragma once

#include "tracker/flow_equations.h"
#include "tracker/landmark_fit.h"

namespace snhc {

struct DenseEstimate {
  PoseEstimate estimate;
  Eigen::MatrixXf sensitivity;  ///< the curvature of the face's relative squared error
};

/// Analysis by synthesis: draws the head, compares it with the picture, corrects the pose, and
/// repeats from coarse to fine. The picture is never compared with an earlier one, so errors do not
/// add up.
class DenseFit {
 public:
  /// `head` and its pose_prior() must outlive this.
  DenseFit(const Head& head, const Camera& camera, const Quadratic& prior);

  /// `landmarks` is the evidence of the points, which holds what the picture leaves open.
  DenseEstimate refine(PlaneSpan<const std::uint8_t> luma, const Pose& start,
                       const Quadratic& landmarks);

  /// DenseEstimate::sensitivity for a pose as it is, if the face's mean squared error were the
  /// given one.
  Eigen::MatrixXf sensitivity(PlaneSpan<const std::uint8_t> luma, const Pose& pose,
                              float mean_square);

 private:
  /// The face and its neighbourhood, at the finest scale that is worth its time.
  [[nodiscard]] LumaLevel face_level(PlaneSpan<const std::uint8_t> luma, const Pose& pose) const;

  const Head& head_;
  Camera camera_;
  const Quadratic& prior_;
  FlowEquations equations_;
};

}  // namespace snhc
