#pragma once

#include <algorithm>
#include <array>

namespace snhc {

/// Three vertex indices.
using Triangle = std::array<int, 3>;

/// A rectangle of whole pixels.
struct Box {
  int left = 0;
  int top = 0;
  int width = 0;
  int height = 0;

  [[nodiscard]] int right() const { return left + width; }
  [[nodiscard]] int bottom() const { return top + height; }
  [[nodiscard]] bool empty() const { return width <= 0 || height <= 0; }
  [[nodiscard]] bool contains(int x, int y) const {
    return x >= left && x < right() && y >= top && y < bottom();
  }
  [[nodiscard]] Box overlap(const Box& other) const {
    const int x = std::max(left, other.left);
    const int y = std::max(top, other.top);
    return {x, y, std::max(0, std::min(right(), other.right()) - x),
            std::max(0, std::min(bottom(), other.bottom()) - y)};
  }
  bool operator==(const Box&) const = default;
};

/// A vertex as it is drawn. Pixel and texel centres lie at +0.5, and y points down.
struct DrawnVertex {
  float x = 0;
  float y = 0;
  float nearness = 1;  ///< 1/depth, so it is linear in x and y; positive
  float u = 0;         ///< texels
  float v = 0;
  float gain = 1;  ///< multiplies the texture's light
  float opacity = 1;
};

/// Twice the area in pixels; positive if the corners run anticlockwise as seen.
inline float facing_area(const DrawnVertex& a, const DrawnVertex& b, const DrawnVertex& c) {
  return (c.x - a.x) * (b.y - a.y) - (b.x - a.x) * (c.y - a.y);
}

/// A value that is linear over a triangle, measured from its first corner.
struct Ramp {
  float first = 0;
  float per_x = 0;
  float per_y = 0;

  [[nodiscard]] float at(float dx, float dy) const { return first + per_x * dx + per_y * dy; }
};

/// Makes the ramps of one triangle, which must have an area.
class RampMaker {
 public:
  RampMaker(const DrawnVertex& a, const DrawnVertex& b, const DrawnVertex& c) {
    const float scale = -1 / facing_area(a, b, c);
    second_ = {0, (c.y - a.y) * scale, (a.x - c.x) * scale};
    third_ = {0, (a.y - b.y) * scale, (b.x - a.x) * scale};
  }

  [[nodiscard]] Ramp through(float a, float b, float c) const {
    return {a, (b - a) * second_.per_x + (c - a) * third_.per_x,
            (b - a) * second_.per_y + (c - a) * third_.per_y};
  }

 private:
  Ramp second_;
  Ramp third_;
};

}  // namespace snhc
