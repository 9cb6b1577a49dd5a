#include "mesh2d/mesh_locator.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace snhc {
namespace {

/// Twice the square pixels below which a triangle's weights mean nothing.
constexpr float kLeastArea = 1e-4F;

float distance_to(const Bounds& bounds, const Point& point) {
  return length(point - Point{std::clamp(point.x, bounds.least.x, bounds.most.x),
                              std::clamp(point.y, bounds.least.y, bounds.most.y)});
}

std::array<float, 3> weights_in(const std::array<Point, 3>& at, const Point& point) {
  const float area = clockwise_area(at[0], at[1], at[2]);
  const float second = clockwise_area(at[0], point, at[2]) / area;
  const float third = clockwise_area(at[0], at[1], point) / area;
  return {1 - second - third, second, third};
}

float distance_to_sides(const std::array<Point, 3>& at, const Point& point) {
  const auto to_side = [&](int a, int b) {
    return length(point - nearest_on_segment(point, at[a], at[b]));
  };
  return std::min({to_side(0, 1), to_side(1, 2), to_side(2, 0)});
}

}  // namespace

MeshLocator::MeshLocator(std::span<const Point> nodes, std::span<const Triangle> triangles) {
  for (int index = 0; index < std::ssize(triangles); ++index) {
    const Triangle& corners = triangles[index];
    const std::array at{nodes[corners[0]], nodes[corners[1]], nodes[corners[2]]};
    const float area = std::abs(clockwise_area(at[0], at[1], at[2]));
    if (std::isfinite(area) && area > kLeastArea) entries_.push_back({index, corners, at, {}});
  }
  build(entries_);
}

void MeshLocator::build(std::span<Entry> range) {
  if (range.empty()) return;
  Bounds bounds = bounds_of(range[0].at);
  for (const Entry& entry : range) {
    for (const Point& corner : entry.at) bounds.include(corner);
  }
  const bool wide = bounds.size().x > bounds.size().y;
  const std::size_t middle = range.size() / 2;
  std::ranges::nth_element(range, range.begin() + middle, {}, [wide](const Entry& entry) {
    const Point sum = entry.at[0] + entry.at[1] + entry.at[2];
    return wide ? sum.x : sum.y;
  });
  range[middle].below = bounds;
  build(range.first(middle));
  build(range.subspan(middle + 1));
}

void MeshLocator::search(std::span<const Entry> range, const Point& point, MeshPlace& best) {
  const std::size_t middle = range.size() / 2;
  const Entry& entry = range[middle];
  const auto weights = weights_in(entry.at, point);
  const float distance = std::ranges::min(weights) >= 0 ? 0 : distance_to_sides(entry.at, point);
  if (distance < best.distance) best = {entry.triangle, entry.corners, weights, distance};

  const std::array halves{range.first(middle), range.subspan(middle + 1)};
  std::array<float, 2> gaps{};
  for (int i = 0; i < 2; ++i) {
    gaps[i] = halves[i].empty() ? std::numeric_limits<float>::infinity()
                                : distance_to(halves[i][halves[i].size() / 2].below, point);
  }
  const int nearer = gaps[1] < gaps[0] ? 1 : 0;
  for (const int i : {nearer, 1 - nearer}) {
    if (gaps[i] < best.distance) search(halves[i], point, best);
  }
}

std::optional<MeshPlace> MeshLocator::locate(const Point& point) const {
  if (entries_.empty() || !std::isfinite(point.x + point.y)) return std::nullopt;
  MeshPlace best{.distance = std::numeric_limits<float>::infinity()};
  search(entries_, point, best);
  return std::isfinite(best.distance) ? std::optional{best} : std::nullopt;
}

}  // namespace snhc
