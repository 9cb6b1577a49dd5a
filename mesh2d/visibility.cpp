#include "mesh2d/visibility.h"

#include <cmath>
#include <utility>

#include "mesh2d/lanes.h"

namespace snhc {
namespace {

constexpr float kFarthestCorner = 1e6F;  // pixels; keeps every coordinate inside an int
constexpr float kLeastDrawnArea = 1e-6F;

SNHC_INLINE bool is_near(const DrawnVertex& vertex) {
  return std::abs(vertex.x) < kFarthestCorner && std::abs(vertex.y) < kFarthestCorner;
}

/// The first pixel whose centre is not before `edge`.
SNHC_INLINE int first_pixel(float edge) { return static_cast<int>(std::ceil(edge - 0.5F)); }

/// Always walked from its upper end, so that both triangles at an edge compute the same crossings.
struct Edge {
  SNHC_INLINE Edge(const DrawnVertex& upper, const DrawnVertex& lower)
      : x(upper.x), y(upper.y), slope((lower.x - upper.x) / std::max(lower.y - upper.y, 1e-9F)) {}

  [[nodiscard]] SNHC_INLINE int first_column(float row_centre) const {
    return first_pixel(x + slope * (row_centre - y));
  }

  float x;
  float y;
  float slope;
};

SNHC_INLINE void fill_span(std::int32_t* triangles, float* nearness, int count, std::int32_t index,
                           float first_nearness, float step) {
  FloatLanes offered = first_nearness + kLaneOffset * step;
  for (int done = 0; done < count; done += kLanes, offered += step * kLanes) {
    const auto held = load_lanes<FloatLanes>(nearness + done);
    const IntLanes wins = (offered > held) & (kLaneIndex < count - done);
    store_lanes(nearness + done, wins ? offered : held);
    store_lanes(triangles + done,
                wins ? IntLanes{} + index : load_lanes<IntLanes>(triangles + done));
  }
}

SNHC_INLINE void fill_triangle(const DrawnVertex& a, const DrawnVertex& b, const DrawnVertex& c,
                               std::int32_t index, Visibility& visibility) {
  const DrawnVertex* top = &a;
  const DrawnVertex* middle = &b;
  const DrawnVertex* bottom = &c;
  if (middle->y < top->y) std::swap(top, middle);
  if (bottom->y < middle->y) std::swap(middle, bottom);
  if (middle->y < top->y) std::swap(top, middle);

  const Box box = visibility.box;
  const int first_row = std::max(box.top, first_pixel(top->y));
  const int end_row = std::min(box.bottom(), first_pixel(bottom->y));
  if (first_row >= end_row) return;

  const int bend_row = first_pixel(middle->y);
  const Edge whole(*top, *bottom);
  const Edge upper(*top, *middle);
  const Edge lower(*middle, *bottom);
  const Ramp nearness = RampMaker(a, b, c).through(a.nearness, b.nearness, c.nearness);
  for (int row = first_row; row < end_row; ++row) {
    const float centre = static_cast<float>(row) + 0.5F;
    const int one = whole.first_column(centre);
    const int other = (row < bend_row ? upper : lower).first_column(centre);
    const int begin = std::max(box.left, std::min(one, other));
    const int end = std::min(box.right(), std::max(one, other));
    if (begin >= end) continue;
    fill_span(&visibility.triangle.at(begin - box.left, row - box.top),
              &visibility.nearness.at(begin - box.left, row - box.top), end - begin, index,
              nearness.at(static_cast<float>(begin) + 0.5F - a.x, centre - a.y), nearness.per_x);
  }
}

SNHC_VECTORISED void fill_triangles(std::span<const DrawnVertex> vertices,
                                    std::span<const Triangle> triangles, Visibility& visibility) {
  std::int32_t index = 0;
  for (const auto& [a, b, c] : triangles) {
    if (is_drawn(vertices[a], vertices[b], vertices[c])) {
      fill_triangle(vertices[a], vertices[b], vertices[c], index, visibility);
    }
    ++index;
  }
}

}  // namespace

bool is_drawn(const DrawnVertex& a, const DrawnVertex& b, const DrawnVertex& c) {
  return facing_area(a, b, c) > kLeastDrawnArea && is_near(a) && is_near(b) && is_near(c);
}

Box bounds_within(std::span<const DrawnVertex> vertices, const Box& limits) {
  float left = kFarthestCorner;
  float top = kFarthestCorner;
  float right = -kFarthestCorner;
  float bottom = -kFarthestCorner;
  for (const DrawnVertex& vertex : vertices) {
    if (!is_near(vertex)) continue;
    left = std::min(left, vertex.x);
    right = std::max(right, vertex.x);
    top = std::min(top, vertex.y);
    bottom = std::max(bottom, vertex.y);
  }
  const int x = (first_pixel(left) - 1) & ~1;
  const int y = (first_pixel(top) - 1) & ~1;
  return limits.overlap(
      {x, y, (first_pixel(right) + 2 - x) & ~1, (first_pixel(bottom) + 2 - y) & ~1});
}

void rasterise(std::span<const DrawnVertex> vertices, std::span<const Triangle> triangles,
               const Box& box, Visibility& visibility) {
  visibility.box = box;
  visibility.triangle.assign(box.width + kLanes, box.height, kNoTriangle);
  visibility.nearness.assign(box.width + kLanes, box.height, 0);
  fill_triangles(vertices, triangles, visibility);
}

}  // namespace snhc
