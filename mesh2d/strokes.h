#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "mesh2d/mesh.h"

// The changes that can be made to a Canvas. docs/formats/retouches.md defines them.
namespace snhc {

constexpr int kSmallestSquare = 8;

/// A node of the quadtree over a canvas. Its side is a power of two.
struct Square {
  int x = 0;
  int y = 0;
  int side = kSmallestSquare;

  /// 0 for the smallest.
  [[nodiscard]] int level() const {
    return std::countr_zero(static_cast<unsigned>(side / kSmallestSquare));
  }
  /// In reading order, which is the order of strokes.
  [[nodiscard]] Square quarter(int index) const {
    return {x + index % 2 * side / 2, y + index / 2 * side / 2, side / 2};
  }
  [[nodiscard]] Box box(int margin = 0) const {
    return {x - margin, y - margin, side + 2 * margin, side + 2 * margin};
  }
  /// The same area in a plane that is smaller by `factor`.
  [[nodiscard]] Square shrunk(int factor) const { return {x / factor, y / factor, side / factor}; }
  bool operator==(const Square&) const = default;
};

inline Square root_square(int width, int height) {
  const auto side = static_cast<unsigned>(std::max({width, height, kSmallestSquare}));
  return {0, 0, static_cast<int>(std::bit_ceil(side))};
}

/// Where a Move takes its pixels from.
enum class Origin : std::uint8_t {
  canvas,
  original,  ///< the picture that the canvas started as
  memory,    ///< what the last move from the original or the memory replaced there
  smooth,    ///< the square's own colours without their detail
};
constexpr int kOriginCount = 4;

/// Pixels come from this far away, in quarters of a pixel. `zoom` and `turn` add theirs at the
/// middle of the square's right edge, across and down, and in proportion elsewhere.
struct Flow {
  int x = 0;
  int y = 0;
  int zoom = 0;
  int turn = 0;

  bool operator==(const Flow&) const = default;
};
constexpr int kLongestFlow = 4096;
constexpr int kSmallestTurningSquare = 64;

/// Replaces a square, fading into its neighbours.
struct Move {
  Square square;
  Origin origin = Origin::canvas;
  Flow flow;
  bool is_soft = false;  ///< blurs a little

  bool operator==(const Move&) const = default;
};

constexpr int kDabFrequencies = 8;
constexpr int kDabLevels = kDabFrequencies * kDabFrequencies;
constexpr int kLargestDab = 256;
constexpr int kSmallestColouredDab = 16;
constexpr int kFinestDabStep = 1;
constexpr int kCoarsestDabStep = 25;
constexpr int kLargestDabLevel = 2047;

/// Row by row, from the lowest frequencies.
using DabLevels = std::array<std::int16_t, kDabLevels>;

/// The order in which levels are coded: by rising frequency.
constexpr std::array<std::uint8_t, kDabLevels> kDabScan = [] {
  std::array<std::uint8_t, kDabLevels> scan{};
  std::size_t count = 0;
  for (int sum = 0; sum < 2 * kDabFrequencies - 1; ++sum) {
    for (int row = 0; row < kDabFrequencies; ++row) {
      if (const int column = sum - row; column >= 0 && column < kDabFrequencies)
        scan.at(count++) = static_cast<std::uint8_t>(row * kDabFrequencies + column);
    }
  }
  return scan;
}();

/// Adds a sum of cosines to a square, fading into its neighbours.
struct Dab {
  Square square;
  int step = kFinestDabStep;  ///< see dab_step()
  std::array<DabLevels, 3> planes{};

  bool operator==(const Dab&) const = default;
};

/// One update of a canvas. Each list is in the quadtree's order, and its squares do not overlap.
struct Strokes {
  std::vector<Move> moves;
  std::vector<Dab> dabs;

  [[nodiscard]] bool empty() const { return moves.empty() && dabs.empty(); }
  bool operator==(const Strokes&) const = default;
};

}  // namespace snhc
