#include "face/builtin_texture.h"

#include <cmath>

#include "face/atlas.h"
#include "face/bare_face.h"

namespace snhc {
namespace {

constexpr int kSkinSide = 640;
constexpr float kTexelsPerCm = 22;

constexpr Colour kSkin = rgb(226, 178, 150);
constexpr Colour kLip = rgb(194, 112, 106);
constexpr Colour kHair = rgb(74, 52, 38);
constexpr Palette kPalette{.iris = rgb(92, 116, 132),
                           .sclera = rgb(236, 230, 226),
                           .teeth = rgb(240, 234, 220),
                           .gum = rgb(196, 110, 110),
                           .tongue = rgb(190, 92, 96),
                           .cavity = rgb(44, 14, 16)};

/// Unrolls the head about the line through the nose, giving the face most of the room.
Vec2 unrolled(const Vec3& position) {
  const Vec3 direction = (position - kSkullCentre).normalized();
  const float from_front = std::acos(std::clamp(direction.z(), -1.0F, 1.0F));
  const Vec2 across = Vec2(direction.x(), -direction.y()).normalized();
  return (Vec2::Constant(0.5F) + 0.49F * std::sin(from_front / 2) * across) * kSkinSide;
}

/// How much each vertex belongs to the lips, the brows and the lashes.
std::vector<Vec3> markings(const Head& head) {
  constexpr std::array kMidLips{
      76, 77, 90, 180, 85, 16, 315, 404, 320, 307, 306, 184, 74, 73, 72, 11, 302, 303, 304, 408,
      62, 96, 89, 179, 86, 15, 316, 403, 319, 325, 292, 183, 42, 41, 38, 12, 268, 271, 272, 407};
  std::vector<Vec3> marks(head.vertices.size(), Vec3::Zero());
  const auto mark = [&](const auto& line, int kind, float strength) {
    for (const int vertex : line) marks[vertex][kind] = strength;
  };
  mark(kMidLips, 0, 1);
  for (const LipLine& line : {kOuterUpperLip, kOuterLowerLip}) mark(line, 0, 0.7F);
  for (const LipLine& line : {kInnerUpperLip, kInnerLowerLip}) {
    mark(line, 0, 1);
    mark(line, 2, 0.8F);
  }
  for (const Side side : kSides) {
    mark(kUpperBrow[side], 1, 0.85F);
    mark(kLowerBrow[side], 1, 1);
    marks[kLowerBrow[side].front()][1] = 0.7F;
    mark(kLowerLid[side], 2, 0.75F);
    mark(kUpperLid[side], 2, 1);
  }
  return marks;
}

/// Hair grows above a line that falls from the forehead, round the ears, to the nape.
float hair_cover(const Vec3& position) {
  const float line =
      8.7F - 4.6F * ease(3.5F, -2.5F, position.z()) - 7.5F * ease(-4.5F, -9, position.z());
  return ease(line - 0.2F, line + 0.3F, position.y());
}

Colour skin_colour(const Vec3& position, const Vec3& marks) {
  const float blush = ease(
      3.5F, 0,
      (Vec3(std::abs(position.x()), position.y(), position.z()) - Vec3(4.4F, -1, 3.8F)).norm());
  Colour colour = mix(kSkin, kLip, std::max(0.18F * blush, ease(0.5F, 0.8F, marks[0])));
  colour = mix(colour, kHair, std::max(0.85F * ease(0.72F, 0.9F, marks[1]), hair_cover(position)));
  return mix(colour, kBlack, 0.8F * ease(0.35F, 1, marks[2]));
}

}  // namespace

void paint_builtin_head(Head& head, int first_plain_vertex) {
  const AtlasLayout layout(kSkinSide, kSkinSide, kTexelsPerCm);
  const Vec2 plain_skin = Vec2::Constant(kSkinSide / 16.0F);
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (is_inner(head.parts[vertex])) continue;
    // The skull's last ring is one point, which has no direction of its own.
    const bool at_pole = (head.vertices[vertex] - kSkullCentre).head<2>().norm() < 0.01F &&
                         head.vertices[vertex].z() < 0;
    head.uv[vertex] = vertex >= first_plain_vertex ? plain_skin
                      : at_pole                    ? head.uv[vertex - kOvalSize]
                                                   : unrolled(head.vertices[vertex]);
  }
  layout.place_inner_parts(head);

  Plane<Texel> atlas = layout.blank();
  for (int y = 0; y < kSkinSide; ++y) {
    for (int x = 0; x < kSkinSide; ++x) {
      const float radius = std::hypot(share_of(x, kSkinSide) - 0.5F, share_of(y, kSkinSide) - 0.5F);
      atlas.at(x, y) = opaque_texel(radius > 0.4F && radius < 0.52F ? kHair
                                    : radius < 0.4F                 ? mix(kSkin, kBlack, 0.6F)
                                                                    : kSkin);
    }
  }
  const std::vector<Vec3> marks = markings(head);
  for_each_texel(head, {0, 0, kSkinSide, kSkinSide},
                 [&](int x, int y, const Triangle& corners, const Vec3& weights) {
                   Vec3 position = Vec3::Zero();
                   Vec3 mark = Vec3::Zero();
                   for (int corner = 0; corner < 3; ++corner) {
                     position += weights[corner] * head.vertices[corners[corner]];
                     mark += weights[corner] * marks[corners[corner]];
                   }
                   atlas.at(x, y) = opaque_texel(skin_colour(position, mark));
                 });
  paint_inner_parts(layout, kPalette, atlas);
  head.texture = Texture(std::move(atlas), 1);
}

}  // namespace snhc
