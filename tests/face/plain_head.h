#pragma once

#include <cmath>

#include "face/head.h"

namespace snhc::test {

/// A head that shares nothing with the canonical face: a grid over a cylinder, in metres and away
/// from the origin, cut open along closed lips. It has no rig.
inline Head plain_head() {
  constexpr int kColumns = 81;
  constexpr int kMiddleColumn = kColumns / 2;
  constexpr int kRows = 101;
  constexpr float kStep = 0.25F;  // centimetres
  constexpr int kLipRow = 58;
  constexpr int kHalfMouth = 10;
  Head head;
  for (int row = 0; row < kRows; ++row) {
    for (int column = 0; column < kColumns; ++column) {
      const float x = kStep * static_cast<float>(column - kMiddleColumn);
      const Vec3 place(x, 10 - kStep * static_cast<float>(row), std::sqrt(144 - x * x));
      head.add_vertex(place / 100 + Vec3(0.2F, 1.6F, 0), Part::skin);
    }
  }
  head.add_grid(0, kColumns, kRows, false);
  const auto at = [&](float x, float y) {
    return static_cast<int>(std::lround((10 - y) / kStep) * kColumns + std::lround(x / kStep)) +
           kMiddleColumn;
  };
  const int middle = kLipRow * kColumns + kMiddleColumn;
  for (int upper = middle - kHalfMouth + 1; upper < middle + kHalfMouth; ++upper) {
    const int lower = head.add_vertex(Vec3(head.vertices[upper]), Part::skin);
    if (upper == middle) head.set_feature(feature("inner_bottom_midlip"), lower);
    for (Triangle& corners : head.triangles) {
      const auto is_below = [&](int corner) {
        return corner < kRows * kColumns && corner / kColumns > kLipRow;
      };
      if (std::ranges::any_of(corners, is_below)) std::ranges::replace(corners, upper, lower);
    }
  }
  const auto pair = [&](FeaturePoint left, FeaturePoint right, float x, float y) {
    head.set_feature(left, at(x, y));
    head.set_feature(right, at(-x, y));
  };
  head.set_feature(feature("hairline_middle"), at(0, 8.5F));
  head.set_feature(feature("nose_bottom"), at(0, -2));
  head.set_feature(feature("outer_top_midlip"), at(0, -3.75F));
  head.set_feature(feature("inner_top_midlip"), middle);
  head.set_feature(feature("outer_bottom_midlip"), at(0, -5.5F));
  head.set_feature(feature("chin_bottom"), at(0, -9.5F));
  pair(feature("left_inner_eyebrow"), feature("right_inner_eyebrow"), 1.5F, 5);
  pair(feature("left_middle_eyebrow"), feature("right_middle_eyebrow"), 3.5F, 5.5F);
  pair(feature("left_outer_eyebrow"), feature("right_outer_eyebrow"), 5.5F, 4.5F);
  pair(feature("left_eye_inner_corner"), feature("right_eye_inner_corner"), 1.75F, 2.5F);
  pair(feature("left_eye_outer_corner"), feature("right_eye_outer_corner"), 4.75F, 2.5F);
  pair(feature("left_top_eyelid"), feature("right_top_eyelid"), 3.25F, 3);
  pair(feature("left_bottom_eyelid"), feature("right_bottom_eyelid"), 3.25F, 2);
  pair(feature("inner_left_lip_corner"), feature("inner_right_lip_corner"), 2.5F, -4.5F);
  pair(feature("outer_left_lip_corner"), feature("outer_right_lip_corner"), 2.75F, -4.5F);
  pair(feature("left_jaw_corner"), feature("right_jaw_corner"), 6, -7);
  head.fapus = {.irisd = 0.01F, .es = 0.065F, .ens = 0.045F, .mns = 0.025F, .mw = 0.055F};
  return head;
}

}  // namespace snhc::test
