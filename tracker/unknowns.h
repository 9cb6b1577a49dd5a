#pragma once

#include <Eigen/Core>
#include <array>

#include "face/pose.h"

namespace snhc {

/// The channels that a picture of the face can tell: those that move vertices, then the lights.
/// Left out are the tongue, the ears, the pupils' size and the eyeballs' thrust.
constexpr int kMotionUnknowns = 56;
constexpr int kUnknownCount = kMotionUnknowns + kLightCount;
constexpr std::array<int, kUnknownCount> kUnknownChannels = [] {
  std::array<int, kUnknownCount> channels{};
  std::size_t count = 0;
  for (const FapSpec& spec : kFaps) {
    const bool hidden =
        spec.group == 1 || spec.group == 6 || spec.group == 10 ||
        (spec.number >= fap("thrust_l_eyeball") && spec.number <= fap("dilate_r_pupil"));
    if (!hidden) channels.at(count++) = fap_channel(spec.number);
  }
  for (int value = kHeadRight; value <= kMouthLight; ++value)
    channels.at(count++) = scene_channel(value);
  return channels;
}();
static_assert(kUnknownChannels[kMotionUnknowns] == scene_channel(kLight));

/// The channel's place among the unknowns, or -1.
constexpr int unknown_of(int channel) {
  for (int unknown = 0; unknown < kUnknownCount; ++unknown) {
    if (kUnknownChannels[unknown] == channel) return unknown;
  }
  return -1;
}
constexpr int fap_unknown(int number) { return unknown_of(fap_channel(number)); }
constexpr int scene_unknown(int value) { return unknown_of(scene_channel(value)); }

using Unknowns = Eigen::VectorXf;

Unknowns unknowns_of(const Pose& pose);
/// `pose` with its unknowns replaced.
Pose with_unknowns(Pose pose, const Unknowns& values);

/// The cost x'Hx - 2g'x of the unknowns x, up to a constant. One unit is one standard error,
/// squared.
struct Quadratic {
  Eigen::MatrixXf curvature = Eigen::MatrixXf::Zero(kUnknownCount, kUnknownCount);  ///< H
  Unknowns pull = Unknowns::Zero(kUnknownCount);                                    ///< g

  void add(const Quadratic& other, float weight);
  [[nodiscard]] Unknowns minimum() const;
};

}  // namespace snhc
