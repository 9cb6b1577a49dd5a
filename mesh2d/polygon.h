#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "mesh2d/mesh_frame.h"

namespace snhc {

inline float dot(const Point& a, const Point& b) { return a.x * b.x + a.y * b.y; }
inline float length(const Point& vector) { return std::sqrt(dot(vector, vector)); }

/// The point of the segment from `a` to `b` that is nearest to `point`.
inline Point nearest_on_segment(const Point& point, const Point& a, const Point& b) {
  const Point along = b - a;
  const float squared = dot(along, along);
  return squared > 0 ? a + along * std::clamp(dot(point - a, along) / squared, 0.F, 1.F) : a;
}

struct Bounds {
  Point least;
  Point most;

  [[nodiscard]] Point size() const { return most - least; }
  void include(const Point& point) {
    least = {std::min(least.x, point.x), std::min(least.y, point.y)};
    most = {std::max(most.x, point.x), std::max(most.y, point.y)};
  }
};

/// There must be a point.
Bounds bounds_of(std::span<const Point> points);

/// Square pixels; positive if the corners run clockwise as seen.
double polygon_area(std::span<const Point> corners);

double polygon_perimeter(std::span<const Point> corners);

/// Whether there are 3 to kMaxMeshNodes corners and no side crosses or touches another, judged
/// exactly at 1/16 pixel.
bool is_simple_polygon(std::span<const Point> corners);

}  // namespace snhc
