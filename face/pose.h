#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/face_frame.h"
#include "face/rig.h"

namespace snhc {

/// The meaning of a frame's scene values under a portrait. All are 0 in its reference picture.
enum SceneValue : std::uint8_t {
  kHeadRight,  ///< the top of the spine, in the camera's axes
  kHeadUp,
  kHeadNearer,
  kLight,  ///< brightens the whole head
  kLightFromLeft,
  kLightFromAbove,
  kUpperTeethLight,
  kLowerTeethLight,
  kMouthLight,  ///< the tongue and the dark behind it
  kShouldersRight,
  kShouldersUp,
  kSceneValueCount,
};
constexpr int kLightCount = kMouthLight - kLight + 1;

/// Centimetres, or gain for a light, in one unit of a scene value.
constexpr float scene_unit(int value) {
  return value >= kLight && value <= kMouthLight ? 1.0F / 1024 : 1.0F / 256;
}

/// The distances that FAPs are measured in, on the neutral face.
struct Fapus {
  float irisd = 1;
  float es = 1;
  float ens = 1;
  float mns = 1;
  float mw = 1;

  /// Centimetres or radians in one unit of a low-level FAP.
  [[nodiscard]] float unit_of(int number) const;
};

/// One frame of a track in physical units.
struct Pose {
  FapAmounts faps{};
  std::array<float, kSceneValueCount> scene{};

  /// The value of a channel (codec/face_frame.h).
  [[nodiscard]] float& operator[](int channel) {
    return channel < kLowLevelFapCount ? faps[channel + kFirstLowLevelFap]
                                       : scene[channel - kLowLevelFapCount];
  }
  [[nodiscard]] float operator[](int channel) const { return const_cast<Pose&>(*this)[channel]; }

  /// Roll, then pitch, then yaw.
  [[nodiscard]] Mat3 rotation() const;
  void set_rotation(const Mat3& rotation);
  [[nodiscard]] Vec3 translation() const {
    return {scene[kHeadRight], scene[kHeadUp], scene[kHeadNearer]};
  }
  [[nodiscard]] Vec3 shoulders() const { return {scene[kShouldersRight], scene[kShouldersUp], 0}; }

  bool operator==(const Pose&) const = default;
};

/// Centimetres, radians or gain in one unit of a channel.
float channel_unit(int channel, const Fapus& fapus);

/// Scene values that the frame lacks are 0.
Pose pose_of(const FaceFrame& frame, const Fapus& fapus);

/// A pinhole camera at the origin that looks along -z, with x to the right and y up.
struct Camera {
  Vec2 focal = Vec2::Ones();   ///< pixels, across and down
  Vec2 centre = Vec2::Zero();  ///< the pixel on its axis

  [[nodiscard]] Vec2 project(const Vec3& point) const {
    return centre + Vec2(focal.x() * point.x(), -focal.y() * point.y()) / -point.z();
  }
  [[nodiscard]] Vec3 unproject(const Vec2& pixel, float depth) const {
    const Vec2 slope = (pixel - centre).cwiseQuotient(focal);
    return Vec3(slope.x(), -slope.y(), -1) * depth;
  }
  /// For the same view in a picture that is larger by `scale`.
  [[nodiscard]] Camera scaled(const Vec2& scale) const {
    return {focal.cwiseProduct(scale), centre.cwiseProduct(scale)};
  }
};

}  // namespace snhc
