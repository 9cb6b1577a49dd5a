#include "face/atlas.h"

#include <cmath>

#include "face/eyeball.h"
#include "face/mouth_parts.h"

namespace snhc {
namespace {

/// A tile is twice as wide as this; the two eyes share one.
constexpr float kTileHeightCm = 4.2F;
/// Tiles start on multiples of this, so that they stay apart in the texture's halved copies.
constexpr int kTileAlignment = 8;

int aligned(int texels) { return (texels + kTileAlignment - 1) / kTileAlignment * kTileAlignment; }

Vec2 centre_of(const Box& box) {
  return Vec2(static_cast<float>(box.left + box.right()),
              static_cast<float>(box.top + box.bottom())) /
         2;
}

Colour eye_colour(const Palette& palette, const Vec2& chart) {
  const float radius = chart.norm();
  const Colour iris =
      mix(palette.iris, kBlack, 0.5F * ease(0.75F * kIrisRadius, kIrisRadius, radius));
  const Colour inner = mix(kBlack, iris, ease(kPupilRadius - 0.04F, kPupilRadius + 0.04F, radius));
  const Colour white = mix(palette.sclera, palette.gum, 0.6F * ease(1, 1.6F, radius));
  return mix(inner, white, ease(kIrisRadius - 0.04F, kIrisRadius + 0.04F, radius));
}

Colour teeth_colour(const Palette& palette, const Vec2& chart, float tooth_width) {
  const float along = std::abs(chart.x());
  const float from_gap = tooth_width * std::abs(std::remainder(along / tooth_width, 1.0F));
  const float gum_line = kToothHeight - 0.25F * ease(tooth_width / 2, 0, from_gap);
  const Colour tooth = mix(palette.teeth, palette.cavity, 0.3F * ease(0.07F, 0, from_gap));
  const Colour wall =
      mix(tooth, palette.gum, ease(gum_line - 0.06F, gum_line + 0.06F, std::abs(chart.y())));
  return mix(wall, palette.cavity, 0.9F * ease(0.5F, 3, along));  // the cheeks shade the side teeth
}

Colour inner_colour(Part part, const Palette& palette, const Vec2& chart) {
  switch (part) {
    case Part::upper_teeth:
      return teeth_colour(palette, chart, 0.78F);
    case Part::lower_teeth:
      return mix(teeth_colour(palette, chart, 0.55F), palette.cavity, 0.25F);
    case Part::tongue:
      return mix(palette.tongue, palette.cavity, ease(0, 1.9F, chart.norm()));
    case Part::cavity:
      return palette.cavity;
    default:
      return eye_colour(palette, chart);
  }
}

}  // namespace

AtlasLayout::AtlasLayout(int skin_width, int skin_height, float texels_per_cm)
    : skin_width_(skin_width),
      skin_height_(aligned(skin_height + kTileAlignment)),
      texels_per_cm_(texels_per_cm),
      tile_height_(aligned(static_cast<int>(std::ceil(kTileHeightCm * texels_per_cm)))) {}

Plane<Texel> AtlasLayout::blank() const {
  return {std::max(skin_width_, 5 * tile_height_), skin_height_ + 2 * tile_height_,
          opaque_texel(kBlack)};
}

Box AtlasLayout::tile(Part part) const {
  const int index = static_cast<int>(part);
  const int top = skin_height_ + index % 2 * tile_height_;
  if (index < 2) return {0, top, tile_height_, tile_height_};
  return {(index / 2 * 2 - 1) * tile_height_, top, 2 * tile_height_, tile_height_};
}

Vec2 AtlasLayout::to_texel(Part part, const Vec2& chart) const {
  return centre_of(tile(part)) + texels_per_cm_ * Vec2(chart.x(), -chart.y());
}

Vec2 AtlasLayout::to_chart(Part part, int x, int y) const {
  const Vec2 offset =
      Vec2(static_cast<float>(x) + 0.5F, static_cast<float>(y) + 0.5F) - centre_of(tile(part));
  return Vec2(offset.x(), -offset.y()) / texels_per_cm_;
}

void AtlasLayout::place_inner_parts(Head& head) const {
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (is_inner(head.parts[vertex]))
      head.uv[vertex] = to_texel(head.parts[vertex], head.uv[vertex]);
  }
  head.texels_per_cm = texels_per_cm_;
}

void for_each_texel(const Head& head, const Box& box,
                    const std::function<void(int, int, const Triangle&, const Vec3&)>& visit) {
  std::vector<DrawnVertex> flat;
  flat.reserve(head.uv.size());
  for (const Vec2& texel : head.uv) flat.push_back({texel.x(), texel.y()});
  std::vector<Triangle> triangles = head.triangles;
  for (auto& [a, b, c] : triangles) {
    if (facing_area(flat[a], flat[b], flat[c]) < 0) std::swap(b, c);
  }
  Visibility covered;
  rasterise(flat, triangles, box, covered);
  for (int y = box.top; y < box.bottom(); ++y) {
    for (int x = box.left; x < box.right(); ++x) {
      const std::int32_t index = covered.triangle_at(x, y);
      if (index == kNoTriangle) continue;
      const auto& [a, b, c] = triangles[index];
      const DrawnVertex centre{static_cast<float>(x) + 0.5F, static_cast<float>(y) + 0.5F};
      const Vec3 areas(facing_area(centre, flat[b], flat[c]), facing_area(flat[a], centre, flat[c]),
                       facing_area(flat[a], flat[b], centre));
      visit(x, y, triangles[index], areas / facing_area(flat[a], flat[b], flat[c]));
    }
  }
}

void paint_inner_parts(const AtlasLayout& layout, const Palette& palette, Plane<Texel>& atlas) {
  for (int index = 0; index < kInnerPartCount; ++index) {
    const auto part = static_cast<Part>(index);
    const Box tile = layout.tile(part);
    for (int y = tile.top; y < tile.bottom(); ++y) {
      for (int x = tile.left; x < tile.right(); ++x) {
        atlas.at(x, y) = opaque_texel(inner_colour(part, palette, layout.to_chart(part, x, y)));
      }
    }
  }
}

}  // namespace snhc
