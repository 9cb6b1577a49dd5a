#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "face/geometry.h"
#include "mesh2d/mesh.h"

namespace snhc {

constexpr int kFaceVertexCount = 468;

/// The canonical face's vertices, moved to where one person has them.
using FaceShape = std::vector<Vec3>;

enum Side : std::uint8_t { kLeft, kRight };
constexpr std::array<Side, 2> kSides{kLeft, kRight};
/// The sign of x on that side.
constexpr float outwards(Side side) { return side == kLeft ? 1.0F : -1.0F; }

/// Lips from the subject's right corner to the left one, which both lips share.
using LipLine = std::array<int, 11>;
constexpr int kLipMiddle = 5;
constexpr LipLine kInnerUpperLip{78, 191, 80, 81, 82, 13, 312, 311, 310, 415, 308};
constexpr LipLine kInnerLowerLip{78, 95, 88, 178, 87, 14, 317, 402, 318, 324, 308};
constexpr LipLine kOuterUpperLip{61, 185, 40, 39, 37, 0, 267, 269, 270, 409, 291};
constexpr LipLine kOuterLowerLip{61, 146, 91, 181, 84, 17, 314, 405, 321, 375, 291};

/// Lids from the inner corner to the outer one, by side.
using LidLine = std::array<int, 9>;
constexpr int kLidMiddle = 4;
constexpr std::array<LidLine, 2> kUpperLid{
    {{362, 398, 384, 385, 386, 387, 388, 466, 263}, {133, 173, 157, 158, 159, 160, 161, 246, 33}}};
constexpr std::array<LidLine, 2> kLowerLid{
    {{362, 382, 381, 380, 374, 373, 390, 249, 263}, {133, 155, 154, 153, 145, 144, 163, 7, 33}}};

/// The edges of the eyebrows from the inner end, by side.
using BrowLine = std::array<int, 5>;
constexpr std::array<BrowLine, 2> kUpperBrow{{{336, 296, 334, 293, 300}, {107, 66, 105, 63, 70}}};
constexpr std::array<BrowLine, 2> kLowerBrow{{{285, 295, 282, 283, 276}, {55, 65, 52, 53, 46}}};

/// The face's border, from the forehead down the subject's left and up the right.
constexpr int kOvalSize = 36;
constexpr std::array<int, kOvalSize> kOval{
    10,  338, 297, 332, 284, 251, 389, 356, 454, 323, 361, 288, 397, 365, 379, 378, 400, 377,
    152, 148, 176, 149, 150, 136, 172, 58,  132, 93,  234, 127, 162, 21,  54,  103, 67,  109};
/// 0 at the forehead to 18 at the chin, on either side.
constexpr int steps_down_oval(int place) { return std::min(place, kOvalSize - place); }

/// These throw ResourceError without the landmark model.
const FaceShape& canonical_shape();
/// The canonical triangles without those that close the eyes and the mouth.
const std::vector<Triangle>& skin_triangles();

/// Between the middles of the lids; negative if they overlap.
inline float eye_opening(const FaceShape& shape, Side side) {
  return shape[kUpperLid[side][kLidMiddle]].y() - shape[kLowerLid[side][kLidMiddle]].y();
}

inline float mouth_opening(const FaceShape& shape) {
  return shape[kInnerUpperLip[kLipMiddle]].y() - shape[kInnerLowerLip[kLipMiddle]].y();
}

/// The z of the face's front, with eyes and mouth covered over, at a place seen from the front.
/// Beside the face it is that of the nearest vertex.
float front_depth(const FaceShape& shape, const Vec2& place);

}  // namespace snhc
