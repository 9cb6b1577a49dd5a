#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "mesh2d/mesh_frame.h"

namespace snhc {

/// Coders count in 1/4096 pixel.
constexpr int kFineBits = 12;
constexpr std::int64_t kFineLimit = std::int64_t{65536} << kFineBits;

/// x and y in those units.
using FinePoint = std::array<std::int64_t, 2>;

/// Points that lie on multiples of 2^-bits pixel.
struct RoundedPoints {
  std::vector<FinePoint> points;
  int bits = 0;        ///< 0 to kFineBits
  bool folds = false;  ///< rounding left a clockwise triangle flat or turned over

  [[nodiscard]] std::int64_t step() const { return std::int64_t{1} << (kFineBits - bits); }
};

/// Rounds to the coarsest lattice, from `bits` to `most_bits`, on which every clockwise triangle
/// stays so. To that end a point may go to a lattice point next to its nearest.
RoundedPoints round_to_lattice(std::span<const Point> points, std::span<const Triangle> triangles,
                               int bits, int most_bits = kFineBits);

std::vector<Point> in_pixels(std::span<const FinePoint> points);

/// `value / step` to the nearest whole number, halves upwards. `step` is a power of two.
inline std::int64_t nearest_steps(std::int64_t value, std::int64_t step) {
  return ((value + step / 2) & -step) / step;
}

/// Throws DataError if a decoded coordinate is out of range.
std::int64_t checked_coordinate(std::int64_t value);

}  // namespace snhc
