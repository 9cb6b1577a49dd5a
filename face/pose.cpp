#include "face/pose.h"

#include <Eigen/Geometry>
#include <cmath>

namespace snhc {

float Fapus::unit_of(int number) const {
  switch (fap_spec(number).unit) {
    case Fapu::irisd:
      return irisd / kFapuPerDistance;
    case Fapu::es:
      return es / kFapuPerDistance;
    case Fapu::ens:
      return ens / kFapuPerDistance;
    case Fapu::mns:
      return mns / kFapuPerDistance;
    case Fapu::mw:
      return mw / kFapuPerDistance;
    default:
      return kAngleUnit;
  }
}

Mat3 Pose::rotation() const {
  return (Eigen::AngleAxisf(faps[fap("head_yaw")], Vec3::UnitY()) *
          Eigen::AngleAxisf(faps[fap("head_pitch")], Vec3::UnitX()) *
          Eigen::AngleAxisf(faps[fap("head_roll")], Vec3::UnitZ()))
      .matrix();
}

void Pose::set_rotation(const Mat3& rotation) {
  faps[fap("head_yaw")] = std::atan2(rotation(0, 2), rotation(2, 2));
  faps[fap("head_pitch")] = std::asin(std::clamp(-rotation(1, 2), -1.0F, 1.0F));
  faps[fap("head_roll")] = std::atan2(rotation(1, 0), rotation(1, 1));
}

float channel_unit(int channel, const Fapus& fapus) {
  return channel < kLowLevelFapCount ? fapus.unit_of(channel + kFirstLowLevelFap)
                                     : scene_unit(channel - kLowLevelFapCount);
}

Pose pose_of(const FaceFrame& frame, const Fapus& fapus) {
  Pose pose;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    pose.faps[number] = static_cast<float>(frame.faps.values[number]) * fapus.unit_of(number);
  }
  const int count = std::min<int>(kSceneValueCount, static_cast<int>(frame.scene.size()));
  for (int value = 0; value < count; ++value) {
    pose.scene[value] = static_cast<float>(frame.scene[value]) * scene_unit(value);
  }
  return pose;
}

}  // namespace snhc
