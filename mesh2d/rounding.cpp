#include "mesh2d/rounding.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "include/snhc.h"
#include "mesh2d/mesh_samples.h"

namespace snhc {
namespace {

static_assert(kFineLimit >> kFineBits == SNHC_MESH_MAX_COORDINATE);

constexpr double kFinePerPixel = 1 << kFineBits;

template <typename Number>
bool is_clockwise(const std::vector<std::array<Number, 2>>& points, const Triangle& triangle) {
  const auto& a = points[triangle[0]];
  const auto& b = points[triangle[1]];
  const auto& c = points[triangle[2]];
  return (b[0] - a[0]) * (c[1] - a[1]) > (c[0] - a[0]) * (b[1] - a[1]);
}

/// Rounds one mesh, on one lattice after another.
class Rounder {
 public:
  Rounder(std::span<const Point> points, std::span<const Triangle> triangles) {
    exact_.reserve(points.size());
    for (const Point& point : points) {
      exact_.push_back({point.x * kFinePerPixel, point.y * kFinePerPixel});
    }
    std::ranges::copy_if(triangles, std::back_inserter(sound_),
                         [&](const Triangle& triangle) { return is_clockwise(exact_, triangle); });
  }

  RoundedPoints round(int bits) {
    constexpr int kPasses = 4;
    result_ = {{}, bits};
    result_.points.reserve(exact_.size());
    for (std::size_t node = 0; node < exact_.size(); ++node)
      result_.points.push_back(nearest(node));
    for (int pass = 0; pass < kPasses && count_folds(sound_) > 0; ++pass) unfold();
    result_.folds = count_folds(sound_) > 0;
    return std::move(result_);
  }

 private:
  [[nodiscard]] FinePoint nearest(std::size_t node) const {
    const std::int64_t step = result_.step();
    const auto rounded = [&](double value) {
      return std::llrint(std::floor(value / static_cast<double>(step) + 0.5)) * step;
    };
    return {rounded(exact_[node][0]), rounded(exact_[node][1])};
  }

  [[nodiscard]] std::ptrdiff_t count_folds(const std::vector<Triangle>& triangles) const {
    return std::ranges::count_if(triangles, [&](const Triangle& triangle) {
      return !is_clockwise(result_.points, triangle);
    });
  }

  void unfold() {
    std::vector<std::vector<Triangle>> around(exact_.size());
    for (const Triangle& triangle : sound_) {
      for (const int node : triangle) around[node].push_back(triangle);
    }
    for (std::size_t node = 0; node < exact_.size(); ++node) {
      if (count_folds(around[node]) > 0) nudge(node, around[node]);
    }
  }

  /// Takes the nearby lattice point with the fewest folds, and of those the closest.
  void nudge(std::size_t node, const std::vector<Triangle>& around) {
    FinePoint& point = result_.points[node];
    const auto cost = [&] {
      return std::pair(count_folds(around),
                       std::hypot(static_cast<double>(point[0]) - exact_[node][0],
                                  static_cast<double>(point[1]) - exact_[node][1]));
    };
    auto best = std::pair(cost(), point);
    const FinePoint centre = nearest(node);
    const std::int64_t step = result_.step();
    for (const std::int64_t dy : {-step, std::int64_t{0}, step}) {
      for (const std::int64_t dx : {-step, std::int64_t{0}, step}) {
        point = {std::clamp(centre[0] + dx, -kFineLimit, kFineLimit),
                 std::clamp(centre[1] + dy, -kFineLimit, kFineLimit)};
        best = std::min(best, std::pair(cost(), point));
      }
    }
    point = best.second;
  }

  std::vector<std::array<double, 2>> exact_;
  std::vector<Triangle> sound_;  ///< those that are clockwise before rounding
  RoundedPoints result_;
};

}  // namespace

RoundedPoints round_to_lattice(std::span<const Point> points, std::span<const Triangle> triangles,
                               int bits, int most_bits) {
  Rounder rounder(points, triangles);
  RoundedPoints rounded = rounder.round(bits);
  while (rounded.folds && bits < most_bits) rounded = rounder.round(++bits);
  return rounded;
}

std::vector<Point> in_pixels(std::span<const FinePoint> points) {
  constexpr float kUnit = 1.0F / (1 << kFineBits);
  std::vector<Point> result;
  result.reserve(points.size());
  for (const auto& [x, y] : points) {
    result.push_back({static_cast<float>(x) * kUnit, static_cast<float>(y) * kUnit});
  }
  return result;
}

std::int64_t checked_coordinate(std::int64_t value) {
  if (std::abs(value) > kFineLimit) fail_mesh("is damaged: a node lies beyond 65536 pixels");
  return value;
}

}  // namespace snhc
