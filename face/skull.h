#pragma once

#include <vector>

#include "face/contractions.h"
#include "face/face_shape.h"
#include "face/rig.h"

namespace snhc {

/// From the epidermis to the floor of the hypodermis, in centimetres.
constexpr float kSkinThickness = 0.45F;

/// A smooth surface of bone and teeth under a face: a radius for each direction from the head's
/// centre. At rest no part of the hypodermis is inside it.
class Skull {
 public:
  explicit Skull(const FaceShape& shape);

  struct Height {
    float above;  ///< along the ray from the centre; negative inside the bone
    Vec3 slope;   ///< the gradient of `above`, which is normal to the bone
  };
  [[nodiscard]] Height height_of(const Vec3& point) const;

  /// These two go along the ray to the centre.
  [[nodiscard]] Vec3 beneath(const Vec3& point, float depth) const {
    return point - depth * (point - centre_).normalized();
  }
  [[nodiscard]] Vec3 point_under(const Vec3& point) const {
    return beneath(point, height_of(point).above);
  }

 private:
  Vec3 centre_;
  std::vector<float> radii_;  ///< a grid of B-spline coefficients
};

/// The mandible's rigid motion: it turns about the line between the ears, and glides.
class Jaw {
 public:
  /// Centimetres at a contraction of 1.
  static constexpr float kThrust = 1;
  static constexpr float kShift = 1;

  Jaw(const FaceShape& shape, const Contractions& contractions);

  [[nodiscard]] Vec3 shift_of(const Vec3& point) const { return turn_ * (point - hinge_) + glide_; }

 private:
  Vec3 hinge_;
  Mat3 turn_;  ///< the rotation less the identity
  Vec3 glide_;
};

/// How much of the jaw's motion each vertex takes, from 0 to 1, going by how its rig opens the
/// mouth.
std::vector<float> jaw_shares(const Rig& rig, const std::vector<Vec3>& vertices);
/// The same for the canonical face.
const std::vector<float>& canonical_jaw_shares();

}  // namespace snhc
