#include "mesh2d/polygon.h"

#include "codec/error.h"
#include "mesh2d/triangulation.h"

namespace snhc {

Bounds bounds_of(std::span<const Point> points) {
  Bounds bounds{points[0], points[0]};
  for (const Point& point : points) bounds.include(point);
  return bounds;
}

double polygon_area(std::span<const Point> corners) {
  double twice = 0;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Point& a = corners[i];
    const Point& b = corners[(i + 1) % corners.size()];
    twice += double{a.x} * b.y - double{b.x} * a.y;
  }
  return twice / 2;
}

double polygon_perimeter(std::span<const Point> corners) {
  double sum = 0;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    sum += length(corners[(i + 1) % corners.size()] - corners[i]);
  }
  return sum;
}

bool is_simple_polygon(std::span<const Point> corners) {
  try {
    return !triangulate(corners, static_cast<int>(corners.size())).empty();
  } catch (const DataError&) {
    return false;
  }
}

}  // namespace snhc
