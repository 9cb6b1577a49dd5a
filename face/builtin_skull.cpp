// One sheet of skin runs from the face's border to the base of the neck. Its rings are laid out
// roughly, and then drawn on to a solid of skull, jaw and neck.

#include <cmath>

#include "face/builtin_parts.h"

namespace snhc::builtin {
namespace {

/// Where a ring crosses the crown or nape (y, z), the subject's left side, and the throat (y, z).
struct SkullRing {
  std::array<float, 2> top;
  std::array<float, 3> side;
  std::array<float, 2> bottom;

  [[nodiscard]] Vec3 at(float angle) const {
    const Vec3 above(0, top[0], top[1]);
    const Vec3 below(0, bottom[0], bottom[1]);
    const Vec3 level(0, side[1], side[2]);
    const float up = std::cos(angle);
    return level + up * (above - below) / 2 + up * up * ((above + below) / 2 - level) +
           Vec3(side[0] * std::sin(angle), 0, 0);
  }
};

constexpr SkullRing kFaceBorder{{8.3F, 4.5F}, {7.5F, -1, -2.4F}, {-9.1F, 4.3F}};
constexpr std::array<SkullRing, 10> kRings{
    {{{9.8F, 3.2F}, {7.4F, -1.2F, -3.3F}, {-9.35F, 3.5F}},
     {{11.2F, 0.3F}, {7.2F, -1.5F, -4.2F}, {-9.5F, 2.7F}},
     {{11.6F, -3.6F}, {6.9F, -2, -5}, {-9.7F, 2}},
     {{10.6F, -8}, {6.5F, -2.7F, -5.6F}, {-10, 1.4F}},
     {{7.7F, -11.4F}, {6, -3.6F, -5.9F}, {-10.5F, 1}},
     {{3.3F, -13}, {5.6F, -4.8F, -5.9F}, {-11.1F, 0.8F}},
     {{-1.2F, -11.8F}, {5.3F, -6.2F, -5.6F}, {-11.8F, 0.6F}},
     {{-4.5F, -9.6F}, {5.1F, -7.8F, -5.2F}, {-12.7F, 0.5F}},
     {{-8, -9.3F}, {5.1F, -10, -4.9F}, {-13.9F, 0.5F}},
     {{-12.5F, -10.2F}, {5.6F, -13.5F, -4.9F}, {-16, 0.5F}}}};
constexpr int kTopRing = 2;
constexpr int kBackRing = 5;

float outside_ellipsoid(const Vec3& offset, const Vec3& radii) {
  return (offset.cwiseQuotient(radii).norm() - 1) * radii.minCoeff();
}

/// The union of two solids, with a fillet.
float joined(float one, float other, float fillet) {
  const float overlap = std::max(0.0F, fillet - std::abs(one - other));
  return std::min(one, other) - overlap * overlap / (4 * fillet);
}

/// About the distance from the solid; negative inside.
float outside_solid(const BuiltinLook& look, const Vec3& point) {
  const float skull = outside_ellipsoid(point - Vec3(0, 3, -3.5F), {7.4F, 8.5F, 9.3F});
  const float jaw = outside_ellipsoid(point - Vec3(0, -2.6F, -0.3F),
                                      {6.6F * look.jaw_width, 6.3F + look.chin_length, 5.7F});
  const float neck =
      Vec3(point.x(), std::max(point.y(), 0.0F), point.z() + 2.9F - 0.15F * point.y()).norm() -
      look.neck_radius - 0.7F * ease(-9, -16, point.y());
  return joined(joined(skull, neck, 2.2F), jaw, 1.2F);
}

Vec3 drawn_to_solid(const BuiltinLook& look, Vec3 point, float clearance) {
  constexpr float kStep = 0.05F;
  for (int round = 0; round < 4; ++round) {
    const float here = outside_solid(look, point);
    Vec3 slope;
    for (int axis = 0; axis < 3; ++axis) {
      const Vec3 step = kStep * Vec3::Unit(axis);
      slope[axis] = outside_solid(look, point + step) - outside_solid(look, point - step);
    }
    point -= (here - clearance) * slope.normalized();
  }
  return point;
}

}  // namespace

void add_skull_and_neck(const BuiltinLook& look, Head& head) {
  const Vec2 chart_centre = Vec2::Constant(TileSheet::kSkinSide / 2.0F);
  const auto border = [](int column) { return kOval[(kOvalSize - column) % kOvalSize]; };
  const int first = head.vertex_count();
  std::vector<Blend> leaders;
  for (int ring = 0; ring < std::ssize(kRings); ++ring) {
    for (int column = 0; column < kOvalSize; ++column) {
      const float angle = -2 * kPi * share_of(column, kOvalSize);
      const Vec3 start = head.vertices[border(column)];
      const Vec3 rough = kRings[ring].at(angle) +
                         ease(8, -1, static_cast<float>(ring)) * (start - kFaceBorder.at(angle));
      const float away = (rough - start).norm();
      const float reach = start.y() > 0 ? 8 : 3.5F;
      const Vec3 position =
          drawn_to_solid(look, rough, outside_solid(look, start) * ease(reach, 0, away));

      const Vec2 spoke = head.uv[border(column)] - chart_centre;
      const Vec2 rim = 0.98F * chart_centre.x() * spoke / spoke.lpNorm<6>();
      const int vertex =
          head.add_vertex(position, Part::surround,
                          chart_centre + spoke + share_of(ring + 1, kRings.size()) * (rim - spoke));
      head.anchoring[vertex].body =
          ease(-5.5F, -11.5F, position.y() + 0.45F * (position.z() + 4)) * ease(0, 3, away);
      leaders.push_back({{border(column), ease(5.5F, 0, away)}});
    }
  }
  for (int column = 0; column < kOvalSize; ++column) {
    const int next = (column + 1) % kOvalSize;
    head.triangles.push_back({border(column), first + column, border(next)});
    head.triangles.push_back({border(next), first + column, first + next});
  }
  head.add_grid(first, kOvalSize, kRings.size(), true);
  follow(first, leaders, head);
  head.set_feature(feature("skull_top"), first + kTopRing * kOvalSize);
  head.set_feature(feature("skull_back"), first + kBackRing * kOvalSize);
}

}  // namespace snhc::builtin
