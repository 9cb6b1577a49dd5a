#include <cmath>

#include "face/builtin_parts.h"
#include "face/eyeball.h"

namespace snhc::builtin {
namespace {

/// Close enough together to carry the lid's shadow.
constexpr std::array<EyeballRing, 7> kEyeRings{{{kPupilRadius, 1},
                                                {0.4F, 1},
                                                {kIrisRadius + 0.05F, 1},
                                                {0.9F, 1},
                                                {1.15F, 0.7F},
                                                {1.45F, 0.35F},
                                                {1.95F, 0}}};
constexpr int kSpokes = 16;
/// A wall runs back from the lids, so that no view passes between them and the ball.
constexpr float kSocketDepth = 1;

Colour eye_colour(const BuiltinLook& look, const Vec2& place) {
  constexpr float kPupil = 0.235F;
  constexpr float kIris = 0.61F;
  const float radius = place.norm();
  const Colour white =
      mix(rgb(250, 246, 242), rgb(226, 156, 148), 0.8F * ease(0.95F, 1.55F, radius));
  if (radius > kIris + 0.03F) return white;
  const Vec2 heading = place.normalized();
  const float fibres = noise(9 * heading.x() + radius, 9 * heading.y());
  // Light from above gathers in the lower half of the iris.
  Colour iris = mix(
      look.iris, rgb(226, 214, 170),
      0.3F * bump(0.5F, (place - Vec2(0.1F, -0.35F)).norm()) + 0.14F * bump(0.15F, radius - 0.3F));
  iris =
      mix(iris, kBlack, 0.1F + 0.14F * fibres + 0.6F * ease(kIris - 0.15F, kIris - 0.02F, radius));
  return mix(mix(rgb(8, 8, 10), iris, ease(kPupil - 0.025F, kPupil + 0.025F, radius)), white,
             ease(kIris - 0.03F, kIris + 0.03F, radius));
}

/// The key light's reflection, which stays where it is when the eye turns.
void add_catch_light(Side side, const Vec2& texel, Head& head) {
  constexpr int kCorners = 8;
  constexpr float kRadius = 0.095F;
  const Vec2 offset(-0.2F, 0.16F);
  const Part part = side == kLeft ? Part::left_eye : Part::right_eye;
  const Vec3 centre = head.at(side == kLeft ? feature("left_pupil") : feature("right_pupil")) -
                      Vec3(0, 0, kEyeballRadius);
  const int first = head.vertex_count();
  for (int corner = 0; corner < kCorners; ++corner) {
    const float angle = 2 * kPi * share_of(corner, kCorners);
    const Vec2 place = offset + kRadius * Vec2(std::cos(angle), std::sin(angle));
    const float height = std::sqrt(kEyeballRadius * kEyeballRadius - place.squaredNorm()) + 0.015F;
    const int vertex = head.add_vertex(centre + Vec3(place.x(), place.y(), height), part, texel);
    head.rig.shifts[fap("thrust_l_eyeball") + side].push_back({vertex, Vec3::UnitZ()});
    if (corner > 1) head.triangles.push_back({first, vertex - 1, vertex});
  }
}

/// A row of a band along a lid: its offset from the lid's edge where the band is widest.
struct BandRow {
  Vec3 offset;
  float tone;  ///< 0 for lashes to 1 for the wet rim
};

void add_band(Side side, const LidLine& lid, std::span<const BandRow> rows, const Chart& chart,
              Head& head) {
  const std::vector<int> edge = refined_line(head, lid);
  const int columns = static_cast<int>(edge.size());
  const int first = head.vertex_count();
  std::vector<Blend> leaders;
  for (const BandRow& row : rows) {
    for (int column = 0; column < columns; ++column) {
      const int place = side == kLeft ? column : columns - 1 - column;
      const float t = share_of(place, columns - 1);
      Vec3 offset = row.offset;
      offset.x() *= outwards(side) * t * t;
      if (offset.z() > -kSocketDepth)
        offset *= 0.15F + 0.85F * ease(0, 0.55F, t) * ease(1.25F, 0.8F, t);
      head.add_vertex(head.vertices[edge[place]] + offset, Part::skin, chart({0, row.tone}));
      leaders.push_back({{edge[place], 1}});
    }
  }
  head.add_grid(first, columns, static_cast<int>(rows.size()), false);
  follow(first, leaders, head);
}

}  // namespace

void add_eyes(const BuiltinLook& look, TileSheet& sheet, Head& head) {
  const Vec2 corner = Vec2::Constant(kEyeRings.back().radius);
  const Chart ball =
      sheet.paint(176, -corner, corner, [&](const Vec2& place) { return eye_colour(look, place); });
  const Chart glint = sheet.paint(32, {-1, -1}, {1, 1}, [](const Vec2&) {
    return Colour{255, 128, 128};
  });
  const Chart rim = sheet.paint(32, {-1, 0}, {1, 1}, [](const Vec2& place) {
    return mix(rgb(34, 22, 20), rgb(214, 146, 134), place.y());
  });
  const float lash = look.lash_length;
  const std::array<BandRow, 5> upper{{{{0, 0.07F, 0.03F}, 0},
                                      {{0.9F * lash, 0.55F * lash, 0.08F + lash}, 0},
                                      {{0, -0.03F, 0.02F}, 0},
                                      {{0, -0.02F, -0.1F}, 0.45F},
                                      {{0, 0.12F, -kSocketDepth}, 0.8F}}};
  const std::array<BandRow, 3> lower{
      {{{0, -0.2F, -kSocketDepth}, 1}, {{0, 0.045F, -0.02F}, 0.9F}, {{0, -0.015F, 0.01F}, 0.8F}}};
  const FaceShape shape(head.vertices.begin(), head.vertices.begin() + kFaceVertexCount);
  for (const Side side : kSides) {
    add_band(side, kUpperLid[side], upper, rim, head);
    add_band(side, kLowerLid[side], lower, rim, head);
    const int first = head.vertex_count();
    add_eyeball(shape, side, kEyeRings, kSpokes, head);
    for (int vertex = first; vertex < head.vertex_count(); ++vertex)
      head.uv[vertex] = ball(head.uv[vertex]);
    add_catch_light(side, glint({0, 0}), head);
  }
}

}  // namespace snhc::builtin
