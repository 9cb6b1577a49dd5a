#pragma once

#include <vector>

#include "face/builtin_head.h"

namespace snhc::builtin {

constexpr Colour kSkinColour = rgb(238, 186, 156);
/// Light that has gone through skin is red, and so are the skin's shadows.
constexpr Colour kSkinShadow = rgb(128, 66, 52);

/// The point that hair is combed round.
inline const Vec3 kCrownCentre(0, 2.2F, -3.4F);

/// Degrees round the head from the nose, positive on the subject's left.
float bearing_of(const Vec3& position);

struct Haircut {
  Colour colour;
  /// Heights by bearing: where hair grows from, for 0 to 180, and where it ends, for -180 to 180.
  std::vector<Vec2> hairline;
  std::vector<Vec2> tips;
  float parting;    ///< its x
  float thickness;  ///< on top
  float side_thickness;
  float quiff;   ///< more thickness over the forehead
  float ragged;  ///< how far the locks' points reach past their sides
  bool hangs;    ///< falls straight from the skull's widest part
};

/// What differs between the built-in heads. Lengths are centimetres; the others are factors.
struct BuiltinLook {
  float jaw_width;
  float chin_length;
  float nose_size;
  float eye_size;
  float lip_height;
  float neck_radius;
  float shoulder_width;
  float brow_height;  ///< of its thickest part
  float brow_arch;
  float lash_length;
  float beard_shadow;
  Colour lips;
  Colour iris;
  Colour shirt;
  Haircut hair;
};

BuiltinLook look_of(Gender gender);

}  // namespace snhc::builtin
