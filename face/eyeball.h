#pragma once

#include "face/head.h"

namespace snhc {

constexpr float kEyeballRadius = 1.25F;
constexpr float kIrisRadius = 0.58F;
constexpr float kPupilRadius = kIrisRadius / 3;

/// Where the pupil is when the eye looks straight ahead.
Vec2 resting_pupil(const FaceShape& shape, Side side);

/// Adds an eyeball behind the lids, with its rig. Its uv is centimetres from the pupil.
void add_eyeball(const FaceShape& shape, Side side, Head& head);

}  // namespace snhc
