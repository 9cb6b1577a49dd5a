// The canonical face is a mean of measurements. This makes a slightly stylised person of it.

#include <cmath>

#include "face/builtin_parts.h"
#include "face/neutral_face.h"

namespace snhc::builtin {
namespace {

/// The two rows of vertices between each lip's inner and outer line, from the inside.
constexpr std::array<LipLine, 2> kWithinUpperLip{
    {{62, 183, 42, 41, 38, 12, 268, 271, 272, 407, 292},
     {76, 184, 74, 73, 72, 11, 302, 303, 304, 408, 306}}};
constexpr std::array<LipLine, 2> kWithinLowerLip{
    {{62, 96, 89, 179, 86, 15, 316, 403, 319, 325, 292},
     {76, 77, 90, 180, 85, 16, 315, 404, 320, 307, 306}}};

/// Makes both lips full rolls that meet on the mouth's level line.
void shape_lips(const BuiltinLook& look, FaceShape& shape) {
  // From the middle to the corner.
  constexpr std::array kUpperHeight{0.6F, 0.7F, 0.56F, 0.36F, 0.2F, 0.06F};
  constexpr std::array kLowerHeight{-0.95F, -0.92F, -0.74F, -0.48F, -0.22F, 0.06F};
  constexpr std::array kFullness{1.0F, 0.95F, 0.8F, 0.55F, 0.25F, 0.0F};
  const float level = shape[kInnerUpperLip[kLipMiddle]].y();
  for (int place = 0; place < std::ssize(kInnerUpperLip); ++place) {
    const int out = std::abs(place - kLipMiddle);
    const auto roll = [&](const LipLine& outline, const std::array<LipLine, 2>& within,
                          float height, float bulge) {
      const Vec3 inner = shape[kInnerUpperLip[place]];
      Vec3& outer = shape[outline[place]];
      outer.y() = level + look.lip_height * height;
      const Vec3 span = outer - inner;
      const float forward = bulge * kFullness[out] * look.lip_height;
      shape[within[0][place]] =
          inner + span.cwiseProduct(Vec3(0.35F, 0.24F, 0.45F)) + Vec3(0, 0, 0.8F * forward);
      shape[within[1][place]] =
          inner + span.cwiseProduct(Vec3(0.68F, 0.62F, 0.8F)) + Vec3(0, 0, forward);
    };
    shape[kOuterUpperLip[place]].z() -= 0.14F * kFullness[out];
    roll(kOuterUpperLip, kWithinUpperLip, kUpperHeight[out], 0.13F);
    roll(kOuterLowerLip, kWithinLowerLip, kLowerHeight[out], 0.28F);
  }
}

void enlarge_eyes(float size, Vec3& point) {
  const Vec2 centre(std::copysign(3.15F, point.x()), 2.78F);
  const Vec2 offset = point.head<2>() - centre;
  point.head<2>() += (size - 1) * ease(3, 1.4F, offset.norm()) * offset;
  // The lids bulge, and their outer corners come forward to make room for the ball.
  point.z() += 0.17F * bump(1.7F, offset.norm()) +
               0.17F * bump(1.5F, (on_left(point) - Vec3(4.55F, 2.7F, 3.2F)).norm());
}

void scale_nose(float size, Vec3& point) {
  const Vec3 root(0, 0.2F, 4.7F);
  const Vec3 offset = point - root;
  const float share = ease(3.2F, 1.4F, std::abs(offset.x())) * ease(-3.3F, -1.9F, point.y()) *
                      ease(4.2F, 1.5F, point.y());
  point += (size - 1) * share * offset.cwiseProduct(Vec3(0.6F, 0.35F, offset.z() > 0 ? 1 : 0));
}

void shape_jaw(const BuiltinLook& look, Vec3& point) {
  const float from_mouth = (point - Vec3(0, -4.1F, 5)).norm();
  point.x() *= 1 + (look.jaw_width - 1) * ease(3, -6, point.y()) * ease(2.8F, 6, from_mouth);
  point.y() -= look.chin_length * ease(-5, -9, point.y());
  // Round cheeks look friendly; the mean face's are a little hollow.
  point.z() += 0.3F * bump(3.2F, (on_left(point) - Vec3(4, -1, 3.9F)).norm());
  point.y() += 0.45F * ease(2.2F, -1.2F, point.y());
  point.x() *= 1 - 0.03F * ease(5, 7.5F, std::abs(point.x()));
}

}  // namespace

FaceShape sculpted_face(const BuiltinLook& look) {
  constexpr float kEyeOpening = 0.9F;
  FaceShape shape = neutralise(canonical_shape(), kEyeOpening).shape;
  for (Vec3& point : shape) {
    enlarge_eyes(look.eye_size, point);
    scale_nose(look.nose_size, point);
    shape_jaw(look, point);
  }
  shape_lips(look, shape);
  return shape;
}

}  // namespace snhc::builtin
