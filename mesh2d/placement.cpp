#include "mesh2d/placement.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "mesh2d/polygon.h"
#include "mesh2d/triangulation.h"

namespace snhc {
namespace {

using Corners = std::array<Point, 4>;

/// Pixels. A coded mesh's nodes are rounded, so those along a side stray from it.
constexpr float kStraightness = 1.5F;

/// The four points that are left when the one that adds least area is dropped again and again.
Corners sharpest_four(std::vector<Point> points) {
  const auto area_at = [&points](std::size_t index) {
    const std::size_t count = points.size();
    return std::abs(clockwise_area(points[(index + count - 1) % count], points[index],
                                   points[(index + 1) % count]));
  };
  std::vector<float> areas(points.size());
  for (std::size_t index = 0; index < points.size(); ++index) areas[index] = area_at(index);
  while (points.size() > 4) {
    const auto least = std::ranges::min_element(areas) - areas.begin();
    points.erase(points.begin() + least);
    areas.erase(areas.begin() + least);
    for (const std::size_t beside : {least + points.size() - 1, least + points.size()}) {
      areas[beside % points.size()] = area_at(beside % points.size());
    }
  }
  return {points[0], points[1], points[2], points[3]};
}

std::optional<Corners> four_corners(std::span<const Point> outline) {
  if (outline.size() < 4) return std::nullopt;
  Corners corners = sharpest_four({outline.begin(), outline.end()});
  if (clockwise_area(corners[0], corners[1], corners[2]) < 0) std::ranges::reverse(corners);
  const auto corner = [&corners](int index) { return corners[index % 4]; };
  const auto inside_by = [](const Point& from, const Point& to, const Point& point) {
    return clockwise_area(from, to, point) / length(to - from);
  };
  for (int index = 0; index < 4; ++index) {
    if (!(inside_by(corner(index + 2), corner(index), corner(index + 1)) > kStraightness)) {
      return std::nullopt;
    }
  }
  for (const Point& point : outline) {
    float depth = inside_by(corners[3], corners[0], point);
    for (int side = 0; side < 3; ++side) {
      depth = std::min(depth, inside_by(corners[side], corners[side + 1], point));
    }
    if (std::abs(depth) > kStraightness) return std::nullopt;
  }
  const auto levelness = [&](int first) {
    const Point across = corner(first + 1) - corner(first) + corner(first + 2) - corner(first + 3);
    return across.x / length(across);
  };
  int top_left = 0;
  for (int first = 1; first < 4; ++first) {
    if (levelness(first) > levelness(top_left)) top_left = first;
  }
  std::rotate(corners.begin(), corners.begin() + top_left, corners.end());
  return corners;
}

Corners bounding_corners(std::span<const Point> points) {
  const float left = std::ranges::min(points, {}, &Point::x).x;
  const float top = std::ranges::min(points, {}, &Point::y).y;
  const float right = std::max(left + 1, std::ranges::max(points, {}, &Point::x).x);
  const float bottom = std::max(top + 1, std::ranges::max(points, {}, &Point::y).y);
  return {{{left, top}, {right, top}, {right, bottom}, {left, bottom}}};
}

}  // namespace

Placement::Placement(std::span<const Point> outline)
    : corners_(four_corners(outline).value_or(bounding_corners(outline))) {}

Placement::Placement(const Topology& topology) : corners_(bounding_corners(topology.origins)) {
  std::vector<Point> outline;
  for (const int node : outline_of(topology)) outline.push_back(topology.origins[node]);
  // A mesh in several pieces has more than this outline.
  const Corners bounds = outline.empty() ? Corners{} : bounding_corners(outline);
  if (length(bounds[0] - corners_[0]) + length(bounds[2] - corners_[2]) > kStraightness) return;
  corners_ = four_corners(outline).value_or(corners_);
}

Point Placement::share_at(const Point& origin) const {
  // A perspective map keeps the ratio of the distances from two opposite sides, up to a factor. The
  // diagonals cross at the middle, which sets the factor.
  const auto& [a, b, c, d] = corners_;
  const float before = clockwise_area(b, d, a);
  const Point middle = a + (c - a) * (before / (before - clockwise_area(b, d, c)));
  const auto share = [&](const Point& near_from, const Point& near_to, const Point& far_from,
                         const Point& far_to) {
    const float near =
        clockwise_area(near_from, near_to, origin) / clockwise_area(near_from, near_to, middle);
    const float far =
        clockwise_area(far_from, far_to, origin) / clockwise_area(far_from, far_to, middle);
    constexpr float kHorizon = 1e-3F;
    return near / std::max(near + far, kHorizon);
  };
  return {share(d, a, b, c), share(a, b, c, d)};
}

float Placement::aspect(float pixel_aspect) const {
  const auto side = [&](int from, int to) {
    const Point vector = corners_[to] - corners_[from];
    return length({vector.x * pixel_aspect, vector.y});
  };
  return (side(0, 1) + side(3, 2)) / (side(0, 3) + side(1, 2));
}

}  // namespace snhc
