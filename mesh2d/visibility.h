#pragma once

#include <cstdint>
#include <span>

#include "codec/picture.h"
#include "mesh2d/mesh.h"

namespace snhc {

constexpr std::int32_t kNoTriangle = -1;

/// Which triangle shows at each pixel of a box. The planes start at the box's corner, and each row
/// has room for one more vector of lanes.
struct Visibility {
  Box box;
  Plane<std::int32_t> triangle;
  Plane<float> nearness;  ///< 0 where no triangle shows

  /// Picture coordinates; kNoTriangle outside the box.
  [[nodiscard]] std::int32_t triangle_at(int x, int y) const {
    return box.contains(x, y) ? triangle.at(x - box.left, y - box.top) : kNoTriangle;
  }
};

/// False for a triangle that faces away, has no area or has a corner that is absurdly far or NaN.
bool is_drawn(const DrawnVertex& a, const DrawnVertex& b, const DrawnVertex& c);

/// The part of `limits` that the vertices can touch, with a margin. Its corner is on even pixels if
/// that of `limits` is.
Box bounds_within(std::span<const DrawnVertex> vertices, const Box& limits);

/// Finds the nearest triangle at each pixel centre of `box`. A centre on an edge that two triangles
/// share belongs to exactly one of them.
void rasterise(std::span<const DrawnVertex> vertices, std::span<const Triangle> triangles,
               const Box& box, Visibility& visibility);

}  // namespace snhc
