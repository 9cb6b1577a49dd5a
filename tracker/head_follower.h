#pragma once

#include <optional>

#include "face/portrait.h"
#include "tracker/dense_fit.h"
#include "tracker/face_tracker.h"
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

  FaceFrame follow(const PictureView& picture, const FaceLandmarks& landmarks);

  /// The frame for a picture in which the face is not seen.
  FaceFrame lose();

 private:
  [[nodiscard]] FaceFrame current_frame() const;

  TrackMethod method_;
  Head head_;
  Quadratic prior_;
  LandmarkFit landmark_fit_;
  DenseFit dense_fit_;
  ShoulderFit shoulder_fit_;
  Stillness stillness_;
  std::optional<VolumeTracker> volume_tracker_;

  Pose pose_;
  std::vector<float> intensities_;
  Eigen::MatrixXf sensitivity_ = Eigen::MatrixXf::Zero(kUnknownCount, kUnknownCount);
  /// What the picture last added to the landmarks' estimate; nothing after a loss.
  std::optional<Unknowns> correction_;
};

}  // namespace snhc
