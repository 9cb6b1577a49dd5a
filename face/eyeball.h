#pragma once

#include <span>

#include "face/head.h"

namespace snhc {

constexpr float kEyeballRadius = 1.25F;
constexpr float kIrisRadius = 0.58F;
constexpr float kPupilRadius = kIrisRadius / 3;

/// Where the pupil is when the eye looks straight ahead.
Vec2 resting_pupil(const FaceShape& shape, Side side);

/// Adds an eyeball behind the lids, with its rig. Its uv is centimetres from the pupil.
void add_eyeball(const FaceShape& shape, Side side, Head& head);

/// The ball's front turns. Around it a skirt, which turns less, fills the corners of the eye.
struct EyeballRing {
  float radius;
  float turning;
};

/// The same with a mesh of one's own choice. The first ring has kPupilRadius.
void add_eyeball(const FaceShape& shape, Side side, std::span<const EyeballRing> rings, int spokes,
                 Head& head);

}  // namespace snhc
