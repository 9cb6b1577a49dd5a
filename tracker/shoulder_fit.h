#pragma once

#include <vector>

#include "face/portrait.h"
#include "tracker/luma_pyramid.h"

namespace snhc {

/// Finds how the shoulders have moved since a portrait's reference picture.
class ShoulderFit {
 public:
  ShoulderFit(const Likeness& likeness, PlaneSpan<const std::uint8_t> reference);

  /// Centimetres right and up; the last answer again if they have hardly moved. Where the picture
  /// does not tell, they go half way with the head.
  Vec2 fit(PlaneSpan<const std::uint8_t> luma, const Pose& pose);

 private:
  struct Sample {
    int x;  ///< in the level's plane
    int y;
    float share;
  };
  struct Level {
    LumaLevel reference;
    std::vector<Sample> samples;
  };

  void refine(const Level& level, const LumaLevel& seen, const Vec2& expected);

  Vec2 pixels_per_cm_;  ///< y is negative: up is towards the first row
  Box region_;
  std::vector<Level> levels_;  ///< fine, then coarse
  Vec2 shift_ = Vec2::Zero();
  Vec2 answer_ = Vec2::Zero();
};

}  // namespace snhc
