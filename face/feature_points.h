#pragma once

#include <array>
#include <string_view>

#include "codec/fap_table.h"

namespace snhc {

constexpr int kFeaturePointCount = 84;
/// For a point inside or behind the face, which the head's builder places.
constexpr int kNoLandmark = -1;

struct FeaturePointSpec {
  FeaturePoint point;
  std::string_view name;
  int landmark;  ///< the vertex of the canonical face
};

/// MPEG-4's feature points. Left and right are the subject's.
constexpr std::array<FeaturePointSpec, kFeaturePointCount> kFeaturePoints{{
    {{2, 1}, "chin_bottom", 152},
    {{2, 2}, "inner_top_midlip", 13},
    {{2, 3}, "inner_bottom_midlip", 14},
    {{2, 4}, "inner_left_lip_corner", 308},
    {{2, 5}, "inner_right_lip_corner", 78},
    {{2, 6}, "inner_top_lip_left", 311},
    {{2, 7}, "inner_top_lip_right", 81},
    {{2, 8}, "inner_bottom_lip_left", 402},
    {{2, 9}, "inner_bottom_lip_right", 178},
    {{2, 10}, "chin_boss", 199},
    {{2, 11}, "left_chin_corner", 400},
    {{2, 12}, "right_chin_corner", 176},
    {{2, 13}, "left_jaw_corner", 397},
    {{2, 14}, "right_jaw_corner", 172},
    {{3, 1}, "left_top_eyelid", 386},
    {{3, 2}, "right_top_eyelid", 159},
    {{3, 3}, "left_bottom_eyelid", 374},
    {{3, 4}, "right_bottom_eyelid", 145},
    {{3, 5}, "left_pupil", kNoLandmark},
    {{3, 6}, "right_pupil", kNoLandmark},
    {{3, 7}, "left_eye_outer_corner", 263},
    {{3, 8}, "right_eye_inner_corner", 133},
    {{3, 9}, "left_bottom_eyelid_fold", 253},
    {{3, 10}, "right_bottom_eyelid_fold", 23},
    {{3, 11}, "left_eye_inner_corner", 362},
    {{3, 12}, "right_eye_outer_corner", 33},
    {{3, 13}, "left_top_eyelid_fold", 257},
    {{3, 14}, "right_top_eyelid_fold", 27},
    {{4, 1}, "left_inner_eyebrow", 336},
    {{4, 2}, "right_inner_eyebrow", 107},
    {{4, 3}, "left_middle_eyebrow", 334},
    {{4, 4}, "right_middle_eyebrow", 105},
    {{4, 5}, "left_outer_eyebrow", 300},
    {{4, 6}, "right_outer_eyebrow", 70},
    {{5, 1}, "left_cheek", 434},
    {{5, 2}, "right_cheek", 214},
    {{5, 3}, "left_cheek_bone", 330},
    {{5, 4}, "right_cheek_bone", 101},
    {{6, 1}, "tongue_tip", kNoLandmark},
    {{6, 2}, "tongue_centre", kNoLandmark},
    {{6, 3}, "tongue_left", kNoLandmark},
    {{6, 4}, "tongue_right", kNoLandmark},
    {{7, 1}, "spine_top", kNoLandmark},
    {{8, 1}, "outer_top_midlip", 0},
    {{8, 2}, "outer_bottom_midlip", 17},
    {{8, 3}, "outer_left_lip_corner", 291},
    {{8, 4}, "outer_right_lip_corner", 61},
    {{8, 5}, "outer_top_lip_left", 269},
    {{8, 6}, "outer_top_lip_right", 39},
    {{8, 7}, "outer_bottom_lip_left", 405},
    {{8, 8}, "outer_bottom_lip_right", 181},
    {{8, 9}, "right_cupids_bow", 37},
    {{8, 10}, "left_cupids_bow", 267},
    {{9, 1}, "left_nostril", 358},
    {{9, 2}, "right_nostril", 129},
    {{9, 3}, "nose_tip", 4},
    {{9, 4}, "nose_bottom_right", 98},
    {{9, 5}, "nose_bottom_left", 327},
    {{9, 6}, "nose_bone_top_right", 193},
    {{9, 7}, "nose_bone_top_left", 417},
    {{9, 8}, "upper_teeth_top", kNoLandmark},
    {{9, 9}, "lower_teeth_bottom", kNoLandmark},
    {{9, 10}, "upper_teeth_bottom", kNoLandmark},
    {{9, 11}, "lower_teeth_top", kNoLandmark},
    {{9, 12}, "nose_bump", 195},
    {{9, 13}, "nose_bone_bottom_left", 456},
    {{9, 14}, "nose_bone_bottom_right", 236},
    {{9, 15}, "nose_bottom", 2},
    {{10, 1}, "left_ear_top", kNoLandmark},
    {{10, 2}, "right_ear_top", kNoLandmark},
    {{10, 3}, "left_ear_back", kNoLandmark},
    {{10, 4}, "right_ear_back", kNoLandmark},
    {{10, 5}, "left_lobe_bottom", kNoLandmark},
    {{10, 6}, "right_lobe_bottom", kNoLandmark},
    {{10, 7}, "left_lobe_root", kNoLandmark},
    {{10, 8}, "right_lobe_root", kNoLandmark},
    {{10, 9}, "left_ear_root", kNoLandmark},
    {{10, 10}, "right_ear_root", kNoLandmark},
    {{11, 1}, "hairline_middle", 10},
    {{11, 2}, "hairline_right", 54},
    {{11, 3}, "hairline_left", 284},
    {{11, 4}, "skull_top", kNoLandmark},
    {{11, 5}, "hair_top", kNoLandmark},
    {{11, 6}, "skull_back", kNoLandmark},
}};

/// The point's row in kFeaturePoints, or -1 if MPEG-4 has no such point.
constexpr int feature_index(FeaturePoint point) {
  for (int index = 0; index < kFeaturePointCount; ++index) {
    if (kFeaturePoints[index].point == point) return index;
  }
  return -1;
}

/// Lets code name a feature point; a misspelt name does not compile.
consteval FeaturePoint feature(std::string_view name) {
  std::size_t index = 0;
  while (kFeaturePoints.at(index).name != name) ++index;
  return kFeaturePoints[index].point;
}

constexpr int landmark_of(FeaturePoint point) {
  return kFeaturePoints[feature_index(point)].landmark;
}

}  // namespace snhc
