#pragma once

// Tools that the parts of the built-in head are made with.

#include <functional>
#include <span>
#include <vector>

#include "face/head.h"
#include "face/least_squares.h"

namespace snhc::builtin {

/// A smooth curve through knots of rising x. It is level beyond them.
float curve_at(std::span<const Vec2> knots, float x);

/// Smooth noise from -1 to 1 that changes over about one unit, the same on every machine.
float noise(float x, float y);

/// 1 at 0, and fading to nothing at `radius` on either side.
inline float bump(float radius, float distance) { return ease(radius, 0, std::abs(distance)); }

/// The same place on the subject's left.
inline Vec3 on_left(const Vec3& position) {
  return {std::abs(position.x()), position.y(), position.z()};
}

/// Each vertex's normal, as long as its share of the surface's area.
std::vector<Vec3> area_normals(const Head& head);

/// Makes each vertex from `first` on move as a blend of earlier ones does.
void follow(int first, std::span<const Blend> leaders, Head& head);

/// Maps a part's own coordinates to texels.
struct Chart {
  Vec2 origin;
  Vec2 scale;

  Vec2 operator()(const Vec2& place) const { return origin + scale.cwiseProduct(place); }
};

/// A texture with the skin's square at the top, and the other parts' tiles in rows beneath it.
class TileSheet {
 public:
  static constexpr int kSkinSide = 1024;

  /// Paints the next free tile with the colours of the places from `low` to `high`.
  Chart paint(int width, const Vec2& low, const Vec2& high,
              const std::function<Colour(const Vec2&)>& colour_at);

  [[nodiscard]] Plane<Texel>& texels() { return texels_; }

 private:
  static constexpr int kRowHeight = 176;
  static constexpr int kRows = 2;

  Plane<Texel> texels_{kSkinSide, kSkinSide + kRows* kRowHeight, opaque_texel(kBlack)};
  int left_ = 0;
  int top_ = kSkinSide;
};

}  // namespace snhc::builtin
