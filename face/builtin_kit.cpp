#include "face/builtin_kit.h"

#include <Eigen/Geometry>
#include <cmath>
#include <stdexcept>

namespace snhc::builtin {

float curve_at(std::span<const Vec2> knots, float x) {
  if (x <= knots.front().x()) return knots.front().y();
  if (x >= knots.back().x()) return knots.back().y();
  std::size_t next = 1;
  while (knots[next].x() < x) ++next;
  // The harmonic mean of the slopes on either side never overshoots.
  const auto slope = [&](std::size_t knot) {
    const auto rise = [&](std::size_t end) {
      const std::size_t kept = std::clamp<std::size_t>(end, 1, knots.size() - 1);
      const Vec2 step = knots[kept] - knots[kept - 1];
      return step.y() / step.x();
    };
    const float before = rise(knot);
    const float after = rise(knot + 1);
    return before * after > 0 ? 2 * before * after / (before + after) : 0;
  };
  const Vec2 step = knots[next] - knots[next - 1];
  const float t = (x - knots[next - 1].x()) / step.x();
  return knots[next - 1].y() + ease(0, 1, t) * step.y() +
         step.x() * t * (1 - t) * ((1 - t) * slope(next - 1) - t * slope(next));
}

float noise(float x, float y) {
  constexpr float kToPositive = 4096;
  const auto column = static_cast<std::uint32_t>(x + kToPositive);
  const auto row = static_cast<std::uint32_t>(y + kToPositive);
  const auto corner = [&](std::uint32_t right, std::uint32_t down) {
    std::uint32_t bits = (column + right) * 0x9E3779B1U ^ (row + down) * 0x85EBCA77U;
    bits = (bits ^ bits >> 15U) * 0x2C1B3C6DU;
    return static_cast<float>(bits >> 16U) / 32768 - 1;
  };
  const float across = ease(0, 1, x + kToPositive - static_cast<float>(column));
  const float down = ease(0, 1, y + kToPositive - static_cast<float>(row));
  const auto along = [&](std::uint32_t line) {
    return (1 - across) * corner(0, line) + across * corner(1, line);
  };
  return (1 - down) * along(0) + down * along(1);
}

std::vector<Vec3> area_normals(const Head& head) {
  const std::vector<Vec3>& at = head.vertices;
  std::vector<Vec3> normals(at.size(), Vec3::Zero());
  for (const auto& [a, b, c] : head.triangles) {
    const Vec3 third = (at[b] - at[a]).cross(at[c] - at[a]) / 6;
    for (const int vertex : {a, b, c}) normals[vertex] += third;
  }
  return normals;
}

void follow(int first, std::span<const Blend> leaders, Head& head) {
  constexpr float kLeastShift = 0.004F;
  std::vector<Vec3> field;
  for (std::vector<VertexShift>& shifts : head.rig.shifts) {
    if (shifts.empty()) continue;
    field.assign(first, Vec3::Zero());
    for (const auto& [vertex, shift] : shifts) field[vertex] += shift;
    int vertex = first;
    for (const Blend& blend : leaders) {
      Vec3 shift = Vec3::Zero();
      for (const auto& [leader, weight] : blend)
        shift += static_cast<float>(weight) * field[leader];
      if (shift.squaredNorm() > kLeastShift * kLeastShift) shifts.push_back({vertex, shift});
      ++vertex;
    }
  }
}

Chart TileSheet::paint(int width, const Vec2& low, const Vec2& high,
                       const std::function<Colour(const Vec2&)>& colour_at) {
  constexpr float kMargin = 12;  // keeps tiles apart in the texture's halved copies
  if (left_ + width > kSkinSide) {
    left_ = 0;
    top_ += kRowHeight;
  }
  if (top_ >= texels_.height()) throw std::logic_error("the built-in head's texture is full");
  const auto texel = [](int x, int y) {
    return Vec2(static_cast<float>(x), static_cast<float>(y));
  };
  const Vec2 scale =
      (texel(width, kRowHeight) - Vec2::Constant(2 * kMargin)).cwiseQuotient(high - low);
  const Vec2 origin = texel(left_, top_) + Vec2::Constant(kMargin) - scale.cwiseProduct(low);
  for (int y = top_; y < top_ + kRowHeight; ++y) {
    for (int x = left_; x < left_ + width; ++x) {
      const Vec2 place = (texel(x, y) + Vec2::Constant(0.5F) - origin).cwiseQuotient(scale);
      texels_.at(x, y) = opaque_texel(colour_at(place.cwiseMax(low).cwiseMin(high)));
    }
  }
  left_ += width;
  return {origin, scale};
}

}  // namespace snhc::builtin
