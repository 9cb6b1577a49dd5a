#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace snhc {

constexpr int kSegmentFrames = 16;
/// Sines, cosines and the entries of both transforms count 2^-24.
constexpr int kBasisBits = 24;
constexpr std::int64_t kBasisOne = std::int64_t{1} << kBasisBits;

/// A sum of products with such numbers, back in the other factor's unit.
constexpr std::int64_t descale(std::int64_t sum) { return (sum + kBasisOne / 2) >> kBasisBits; }

/// The orthonormal DCT-II, by frequency and frame.
inline constexpr auto kDct = [] {
  constexpr std::array<std::int32_t, 17> kQuarterWave{
      5931642, 5903079, 5817667, 5676227, 5480122, 5231241, 4931980, 4585221, 4194304,
      3762994, 3295444, 2796156, 2269941, 1721865, 1157206, 581403,  0};
  std::array<std::array<std::int32_t, kSegmentFrames>, kSegmentFrames> dct{};
  dct[0].fill(kBasisOne / 4);
  for (int k = 1; k < kSegmentFrames; ++k) {
    for (int t = 0; t < kSegmentFrames; ++t) {
      const int phase = k * (2 * t + 1) % 64;
      const int folded = phase > 32 ? 64 - phase : phase;
      dct[k][t] = folded > 16 ? -kQuarterWave[32 - folded] : kQuarterWave[folded];
    }
  }
  return dct;
}();

/// The `angle` of an eighth of a circle.
constexpr int kMostAngle = 128;

/// A plane rotation that moves energy from one component to another.
struct PlaneTurn {
  std::size_t to = 0;
  std::size_t from = 0;
  int angle = 0;  ///< 309 times the tangent of half the angle, which makes its sine rational

  [[nodiscard]] std::int64_t cosine() const { return ratio(309 * 309 - angle * angle); }
  [[nodiscard]] std::int64_t sine() const { return ratio(2 * 309 * angle); }

 private:
  [[nodiscard]] std::int64_t ratio(int part) const {
    return part * kBasisOne / (309 * 309 + angle * angle);
  }
};

/// An orthonormal basis across channels, built up by turns. It has a row for each component.
class SegmentBasis {
 public:
  /// Adds a channel, and a component that is just that channel.
  void grow();
  void turn(const PlaneTurn& turn);

  [[nodiscard]] std::span<const std::int32_t> operator[](std::size_t row) const {
    return rows_[row];
  }

 private:
  std::vector<std::vector<std::int32_t>> rows_;
};

/// The turns that gather FAPs which usually move as one: left and right, inner and outer lip.
/// `channels` enter together, and their places in it number the turns' components.
std::vector<PlaneTurn> pairing_turns(std::span<const int> channels);

}  // namespace snhc
