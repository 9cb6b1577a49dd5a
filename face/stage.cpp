#include "face/stage.h"

#include <Eigen/Geometry>
#include <cmath>

namespace snhc {

Mat3 Stage::turn() const {
  return (Eigen::AngleAxisf(pitch, Vec3::UnitX()) * Eigen::AngleAxisf(-yaw, Vec3::UnitY()))
      .matrix();
}

void RecentPoses::add(const Pose& pose, bool follows) {
  before_ = follows && before_ ? latest_ : pose;
  latest_ = pose;
}

Pose RecentPoses::at(float progress) const {
  Pose pose = latest_;
  if (!before_ || progress >= 1) return pose;
  for (int channel = 0; channel < scene_channel(kSceneValueCount); ++channel)
    pose[channel] = std::lerp((*before_)[channel], pose[channel], progress);
  // A head that passes half a turn goes the short way round.
  for (const int angle : {fap("head_pitch"), fap("head_yaw"), fap("head_roll")}) {
    const float step = std::remainder(latest_.faps[angle] - before_->faps[angle], 2 * kPi);
    pose.faps[angle] = before_->faps[angle] + progress * step;
  }
  return pose;
}

void look_at_camera(const Head& head, const Mat3& rotation, Pose& pose) {
  constexpr float kMostYaw = 0.65F;
  constexpr float kMostPitch = 0.4F;
  for (const Side side : kSides) {
    const Vec3& pupil = head.at(side == kLeft ? feature("left_pupil") : feature("right_pupil"));
    const Vec3 eye =
        head.place + pose.translation() + rotation * (pupil - head.at(feature("spine_top")));
    const Vec3 gaze = rotation.transpose() * -eye.normalized();
    pose.faps[fap("yaw_l_eyeball") + side] =
        std::clamp(std::atan2(gaze.x(), std::abs(gaze.z())), -kMostYaw, kMostYaw);
    pose.faps[fap("pitch_l_eyeball") + side] = std::clamp(-gaze.y(), -kMostPitch, kMostPitch);
  }
}

}  // namespace snhc
