#pragma once

#include <cmath>
#include <compare>
#include <cstdint>

#include "mesh2d/mesh_frame.h"

namespace snhc {

constexpr int kLatticeStepsPerPixel = 16;
/// Pixels from the origin, each way. Within it no test on the lattice overflows.
constexpr float kLatticeReach = 1 << 20;

/// A position in 1/16 pixel, on which geometric tests are exact. Ordered by x, then y.
struct LatticePoint {
  std::int64_t x = 0;
  std::int64_t y = 0;

  auto operator<=>(const LatticePoint&) const = default;
};

/// False for a position that is not a number, too.
inline bool fits_lattice(const Point& point) {
  return std::abs(point.x) <= kLatticeReach && std::abs(point.y) <= kLatticeReach;
}

inline LatticePoint to_lattice(const Point& point) {
  return {std::llround(point.x * kLatticeStepsPerPixel),
          std::llround(point.y * kLatticeStepsPerPixel)};
}

/// 1 if the corners run clockwise as seen, -1 if anticlockwise, 0 if they are in a line.
inline int turn(const LatticePoint& a, const LatticePoint& b, const LatticePoint& c) {
  const std::int64_t area = (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
  return static_cast<int>(area > 0) - static_cast<int>(area < 0);
}

/// 1 if `point` is inside the circle through the clockwise corners, -1 if outside, 0 if on it.
inline int in_circle(const LatticePoint& a, const LatticePoint& b, const LatticePoint& c,
                     const LatticePoint& point) {
  __extension__ using Wide = __int128;
  const auto term = [&](const LatticePoint& p, const LatticePoint& q, const LatticePoint& r) {
    const std::int64_t dx = p.x - point.x;
    const std::int64_t dy = p.y - point.y;
    return Wide{dx * dx + dy * dy} *
           ((q.x - point.x) * (r.y - point.y) - (r.x - point.x) * (q.y - point.y));
  };
  const Wide sum = term(a, b, c) + term(b, c, a) + term(c, a, b);
  return static_cast<int>(sum > 0) - static_cast<int>(sum < 0);
}

}  // namespace snhc
