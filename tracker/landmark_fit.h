#pragma once

#include <span>

#include "tracker/face_landmarks.h"
#include "tracker/linear_head.h"

namespace snhc {

/// A pose, and how the evidence for it weighs on the unknowns, without the prior.
struct PoseEstimate {
  Pose pose;
  Quadratic evidence;
};

/// Fits a head's pose and FAPs to the landmarks of a frame.
class LandmarkFit {
 public:
  /// `head` and its pose_prior() must outlive this.
  LandmarkFit(const Head& head, const Camera& camera, const Quadratic& prior);

  /// Needs no earlier pose: the points' own depth gives the first guess.
  /// `trust` scales the weight of each face vertex's point; if it is empty, all count in full.
  PoseEstimate fit(const FaceLandmarks& landmarks, std::span<const float> trust = {});

 private:
  const Head& head_;
  Camera camera_;
  const Quadratic& prior_;
  LinearHead linear_;
  std::vector<float> spreads_;  ///< how far each landmark may be off, in centimetres
};

}  // namespace snhc
