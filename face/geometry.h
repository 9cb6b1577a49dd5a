#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <numbers>

namespace snhc {

/// Lengths are centimetres on a head of average size. x is the subject's left, y is up and z points
/// out of the face.
using Vec2 = Eigen::Vector2f;
using Vec3 = Eigen::Vector3f;
using Mat3 = Eigen::Matrix3f;

constexpr float kPi = std::numbers::pi_v<float>;

/// Rises smoothly from 0 at `start` to 1 at `end`, which may be the smaller.
inline float ease(float start, float end, float value) {
  const float t = std::clamp((value - start) / (end - start), 0.0F, 1.0F);
  return t * t * (3 - 2 * t);
}

inline float share_of(int part, int whole) {
  return static_cast<float>(part) / static_cast<float>(whole);
}

}  // namespace snhc
