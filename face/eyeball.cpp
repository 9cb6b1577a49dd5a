#include "face/eyeball.h"

#include <cmath>

namespace snhc {
namespace {

constexpr float kLidThickness = 0.06F;

constexpr std::array<EyeballRing, 5> kPlainRings{
    {{kPupilRadius, 1}, {kIrisRadius, 1}, {0.9F, 1}, {1.4F, 0.4F}, {1.9F, 0}}};
constexpr float kBallRim = 0.9F;

float ball_height(float radius) {
  const float on_ball = std::min(radius, kBallRim);
  return std::sqrt(kEyeballRadius * kEyeballRadius - on_ball * on_ball) - 0.5F * (radius - on_ball);
}

/// As far forward as the ball can be with every lid, open or shut, still in front of it.
float centre_depth(const FaceShape& shape, Side side, const Vec2& pupil) {
  float depth = shape[kLowerLid[side][kLidMiddle]].z() - kEyeballRadius;
  for (const LidLine& lid : {kUpperLid[side], kLowerLid[side]}) {
    for (const int vertex : lid) {
      const float across = std::abs(shape[vertex].x() - pupil.x());
      depth = std::min(depth, shape[vertex].z() - ball_height(across));
    }
  }
  return depth - kLidThickness;
}

}  // namespace

Vec2 resting_pupil(const FaceShape& shape, Side side) {
  const LidLine& upper = kUpperLid[side];
  return {(shape[upper.front()].x() + shape[upper.back()].x()) / 2,
          std::lerp(shape[kLowerLid[side][kLidMiddle]].y(), shape[upper[kLidMiddle]].y(), 0.58F)};
}

void add_eyeball(const FaceShape& shape, Side side, Head& head) {
  add_eyeball(shape, side, kPlainRings, 12, head);
}

void add_eyeball(const FaceShape& shape, Side side, std::span<const EyeballRing> rings, int spokes,
                 Head& head) {
  const Part part = side == kLeft ? Part::left_eye : Part::right_eye;
  const Vec2 pupil = resting_pupil(shape, side);
  const Vec3 centre(pupil.x(), pupil.y(), centre_depth(shape, side, pupil));
  const int first = head.add_vertex(centre + Vec3(0, 0, kEyeballRadius), part);
  head.set_feature(side == kLeft ? feature("left_pupil") : feature("right_pupil"), first);

  std::vector<float> turning{1};
  for (const EyeballRing& ring : rings) {
    for (int spoke = 0; spoke < spokes; ++spoke) {
      const float angle = 2 * kPi * share_of(spoke, spokes);
      const Vec3 outward(std::cos(angle), std::sin(angle), 0);
      Vec3 position = centre + ring.radius * outward + Vec3(0, 0, ball_height(ring.radius));
      if (ring.radius > kBallRim) {
        position.z() = std::min(position.z(), front_depth(shape, position.head<2>()) - 0.3F);
      }
      const int vertex = head.add_vertex(position, part, ring.radius * outward.head<2>());
      turning.push_back(ring.turning);
      if (ring.radius == kPupilRadius) {
        head.triangles.push_back({first, vertex, first + 1 + (spoke + 1) % spokes});
        head.rig.shifts[fap("dilate_l_pupil") + side].push_back({vertex, outward / 2});
      }
    }
  }
  head.add_grid(first + 1, spokes, static_cast<int>(rings.size()), true);
  for (int vertex = first; vertex < head.vertex_count(); ++vertex) {
    head.rig.shifts[fap("thrust_l_eyeball") + side].push_back({vertex, Vec3::UnitZ()});
  }
  head.rig.turns.push_back({fap("pitch_l_eyeball") + side, centre, Vec3::UnitX(), first, turning});
  head.rig.turns.push_back({fap("yaw_l_eyeball") + side, centre, Vec3::UnitY(), first, turning});
}

}  // namespace snhc
