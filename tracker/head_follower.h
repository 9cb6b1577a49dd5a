#pragma once

#include <optional>

#include "face/portrait.h"
#include "tracker/dense_fit.h"
#include "tracker/face_tracker.h"
#include "tracker/occlusion.h"
#include "tracker/shoulder_fit.h"
#include "tracker/stillness.h"
#include "tracker/volume_tracker.h"

namespace snhc {

/// Estimates the frames of one portrait's head.
class HeadFollower {
 public:
  /// `likeness` must be as the decoder reads it, so that both ends draw the same head.
  HeadFollower(const Likeness& likeness, const PictureView& reference, TrackMethod method,
               const UnitSet& units = {});
  HeadFollower(const HeadFollower&) = delete;
  HeadFollower& operator=(const HeadFollower&) = delete;

  /// Parts of the face that are not clear keep their values, or go with those that are.
  FaceFrame follow(const PictureView& picture, const FaceLandmarks& landmarks,
                   const Clearness& clearness);

  /// For when the next picture does not follow the last one.
  void forget_motion();

 private:
  /// Makes the prior hold the FAPs of hidden parts, and returns the trust in each vertex.
  std::vector<float> allow_for(const Clearness& clearness);
  [[nodiscard]] FaceFrame current_frame() const;

  TrackMethod method_;
  Head head_;
  Quadratic usual_prior_;
  Quadratic prior_;  ///< for this frame: the usual one, and a hold on what is hidden
  LandmarkFit landmark_fit_;
  DenseFit dense_fit_;
  ShoulderFit shoulder_fit_;
  Stillness stillness_;
  std::optional<VolumeTracker> volume_tracker_;
  std::vector<int> nearest_face_vertices_;  ///< to each vertex of the head

  Pose pose_;
  std::vector<float> intensities_;
  Eigen::MatrixXf sensitivity_ = Eigen::MatrixXf::Zero(kUnknownCount, kUnknownCount);
  /// What the picture last added to the landmarks' estimate; nothing after a loss.
  std::optional<Unknowns> correction_;
};

}  // namespace snhc
