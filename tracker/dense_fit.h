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

  /// The paper's whole hierarchy, for a start that may be centimetres off. It needs no landmarks:
  /// `others` is any evidence beside the picture, and may be none.
  DenseEstimate search(PlaneSpan<const std::uint8_t> luma, const Pose& start,
                       const Quadratic& others);

  /// DenseEstimate::sensitivity for a pose as it is, if the face's mean squared error were the
  /// given one.
  Eigen::MatrixXf sensitivity(PlaneSpan<const std::uint8_t> luma, const Pose& pose,
                              float mean_square);

  /// As FlowEquations::set_trust().
  void set_trust(std::span<const float> trust) { equations_.set_trust(trust); }

 private:
  struct Pass {
    float farthest_flow;  ///< the paper's G, in pixels
    float independent_pixels;
    float step_share;
    int blurs = 0;
  };

  /// The face and its neighbourhood.
  [[nodiscard]] LumaLevel face_level(PlaneSpan<const std::uint8_t> luma, const Pose& pose,
                                     int shrink) const;
  /// Takes one step, and returns its size as a share of the squared error before it.
  float improve(const LumaLevel& level, const Pass& pass, const Quadratic& others,
                DenseEstimate& result);

  /// A lid that has jumped sits in a false minimum, so each is also tried open, halfway and shut.
  void try_lids(const LumaLevel& level, Pose& pose);

  const Head& head_;
  Camera camera_;
  const Quadratic& prior_;
  FlowEquations equations_;
};

}  // namespace snhc
