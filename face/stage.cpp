#include "face/stage.h"

#include <Eigen/Geometry>
#include <cmath>

namespace snhc {

Mat3 Stage::turn() const {
  return (Eigen::AngleAxisf(pitch, Vec3::UnitX()) * Eigen::AngleAxisf(-yaw, Vec3::UnitY()))
      .matrix();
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
