#include "mesh2d/sheer_painter.h"

#include <cmath>
#include <utility>

#include "codec/vectorise.h"

namespace snhc {
namespace {

/// Lashes and brows lie on the skin, so they may be this share of their depth behind it.
constexpr float kSkinTolerance = 2e-4F;

int first_sheer_pixel(float edge) { return static_cast<int>(std::ceil(edge - 0.5F)); }

/// The pixels of a row whose centres a triangle covers. Neighbours agree on a shared edge.
std::pair<int, int> span_of(const std::array<const DrawnVertex*, 3>& corners, float y) {
  float left = INFINITY;
  float right = -INFINITY;
  for (int corner = 0; corner < 3; ++corner) {
    const DrawnVertex* upper = corners[corner];
    const DrawnVertex* lower = corners[(corner + 1) % 3];
    if (lower->y < upper->y) std::swap(upper, lower);
    if (y < upper->y || y >= lower->y) continue;
    const float x = upper->x + (lower->x - upper->x) * (y - upper->y) / (lower->y - upper->y);
    left = std::min(left, x);
    right = std::max(right, x);
  }
  return left <= right ? std::pair(first_sheer_pixel(left), first_sheer_pixel(right))
                       : std::pair(0, 0);
}

Texel sample(const Plane<Texel>& texels, float u, float v) {
  const auto place = [](float at, int side) {
    return static_cast<int>(256 * std::min(std::max(0.0F, at), static_cast<float>(side) - 1.01F));
  };
  const int x = place(u, texels.width());
  const int y = place(v, texels.height());
  const Texel* upper = &texels.at(x >> 8, y >> 8);
  const Texel* lower = upper + texels.width();
  const auto right = static_cast<std::uint32_t>(x & 255);
  return mix_texels(mix_texels(upper[0], upper[1], right), mix_texels(lower[0], lower[1], right),
                    static_cast<std::uint32_t>(y & 255));
}

Texel lit_over(Texel top, float gain, Texel under) {
  const auto alpha = static_cast<float>(top >> 24);
  const float unlit = (1 - gain) * alpha / 255;
  const float kept = 1 - alpha / 255;
  const auto channel = [&](int shift, float light, float black) {
    const float own = light * static_cast<float>(top >> shift & 255) + unlit * black;
    const float sum = std::min(std::max(0.0F, own), alpha) +
                      kept * static_cast<float>(under >> shift & 255) + 0.5F;
    return std::min(255U, static_cast<Texel>(sum)) << shift;
  };
  return channel(0, gain, kBlack.y) | channel(8, gain, kBlack.cb) | channel(16, gain, kBlack.cr) |
         channel(24, 1, 0);
}

SNHC_VECTORISED void blend_triangle(const DrawnVertex& a, const DrawnVertex& b,
                                    const DrawnVertex& c, const Plane<Texel>& texels, float scale,
                                    const Visibility& solid, Plane<Texel>& layer) {
  const Box& box = solid.box;
  const RampMaker maker(a, b, c);
  const Ramp nearness = maker.through(a.nearness, b.nearness, c.nearness);
  const Ramp u = maker.through(a.u * scale - 0.5F, b.u * scale - 0.5F, c.u * scale - 0.5F);
  const Ramp v = maker.through(a.v * scale - 0.5F, b.v * scale - 0.5F, c.v * scale - 0.5F);
  const Ramp gain = maker.through(a.gain, b.gain, c.gain);
  const int end_row = std::min(box.bottom(), first_sheer_pixel(std::max({a.y, b.y, c.y})));
  for (int y = std::max(box.top, first_sheer_pixel(std::min({a.y, b.y, c.y}))); y < end_row; ++y) {
    const float centre = static_cast<float>(y) + 0.5F;
    const auto [begin, end] = span_of({&a, &b, &c}, centre);
    const float dy = centre - a.y;
    for (int x = std::max(begin, box.left); x < std::min(end, box.right()); ++x) {
      const float dx = static_cast<float>(x) + 0.5F - a.x;
      if (nearness.at(dx, dy) * (1 + kSkinTolerance) < solid.nearness.at(x - box.left, y - box.top))
        continue;
      const Texel texel = sample(texels, u.at(dx, dy), v.at(dx, dy));
      Texel& under = layer.at(x - box.left, y - box.top);
      if (texel >> 24 != 0) under = lit_over(texel, gain.at(dx, dy), under);
    }
  }
}

}  // namespace

void paint_sheer(std::span<const DrawnVertex> vertices, std::span<const Triangle> triangles,
                 const Texture& texture, int level, const Visibility& solid, Plane<Texel>& layer) {
  std::vector<std::pair<float, int>> order;
  for (int index = 0; const auto& [a, b, c] : triangles) {
    if (is_drawn(vertices[a], vertices[b], vertices[c]))
      order.emplace_back(vertices[a].nearness + vertices[b].nearness + vertices[c].nearness, index);
    ++index;
  }
  std::sort(order.begin(), order.end());
  for (const auto& [nearness, index] : order) {
    const auto& [a, b, c] = triangles[index];
    blend_triangle(vertices[a], vertices[b], vertices[c], texture.level(level),
                   std::ldexp(1.0F, -level), solid, layer);
  }
}

}  // namespace snhc
