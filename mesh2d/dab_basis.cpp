#include "mesh2d/dab_basis.h"

#include <cmath>
#include <numbers>

#include "codec/vectorise.h"

namespace snhc {
namespace {

DabBasis make_basis(int side, bool fades_in, bool fades_out) {
  const int margin = dab_margin(side);
  const auto fade = [margin](double inside, bool fades) {
    if (!fades) return inside > 0 ? 1.0 : 0.0;
    return std::clamp((inside + margin) / (2 * margin), 0.0, 1.0);
  };
  DabBasis basis;
  for (int frequency = 0; frequency < kDabFrequencies; ++frequency) {
    for (int sample = -margin; sample < side + margin; ++sample) {
      const double at = sample + 0.5;
      const double window = fade(at, fades_in) * fade(side - at, fades_out);
      const double wave =
          frequency == 0 ? std::sqrt(0.5) : std::cos(std::numbers::pi * frequency * at / side);
      basis[frequency].push_back(
          static_cast<std::int32_t>(std::lround(kDabBasisOne * window * wave)));
    }
  }
  return basis;
}

/// One row of levels as samples along the row, in sixteenths.
std::vector<std::int32_t> spread_row(const std::int16_t* levels, int step, int side,
                                     const DabBasis& basis) {
  constexpr std::int64_t kMost = 32767;
  const int shift = 11 + std::countr_zero(static_cast<unsigned>(side));
  std::vector<std::int32_t> samples(basis[0].size());
  for (std::size_t x = 0; x < samples.size(); ++x) {
    std::int64_t sum = 0;
    for (int frequency = 0; frequency < kDabFrequencies; ++frequency)
      sum += std::int64_t{levels[frequency]} * basis[frequency][x];
    const std::int64_t rounded = (sum * dab_step(step) + (1 << (shift - 1))) >> shift;
    samples[x] = static_cast<std::int32_t>(std::clamp(rounded, -kMost, kMost));
  }
  return samples;
}

}  // namespace

const DabBasis& dab_basis(int start, int side, int plane_side) {
  static const std::vector<DabBasis> all = [] {
    std::vector<DabBasis> bases;
    for (int each = kSmallestSquare; each <= kLargestDab; each *= 2) {
      for (int edges = 0; edges < 4; ++edges)
        bases.push_back(make_basis(each, edges % 2 == 1, edges >= 2));
    }
    return bases;
  }();
  return all[4 * Square{0, 0, side}.level() + (start > 0 ? 1 : 0) +
             (start + side < plane_side ? 2 : 0)];
}

SNHC_VECTORISED void add_dab(const Square& square, int step, const DabLevels& levels,
                             PlaneSpan<std::uint8_t> plane) {
  const DabBasis& across = dab_basis(square.x, square.side, plane.width);
  const DabBasis& down = dab_basis(square.y, square.side, plane.height);
  std::vector<std::pair<int, std::vector<std::int32_t>>> rows;
  for (int frequency = 0; frequency < kDabFrequencies; ++frequency) {
    const std::int16_t* row = &levels[std::size_t{kDabFrequencies} * frequency];
    if (std::any_of(row, row + kDabFrequencies, [](int level) { return level != 0; }))
      rows.emplace_back(frequency, spread_row(row, step, square.side, across));
  }
  const Box reach = square.box(dab_margin(square.side));
  const Box box = reach.overlap({0, 0, plane.width, plane.height});
  const int width = box.width;
  std::vector<std::int32_t> sums(width);
  std::int32_t* __restrict sum = sums.data();
  for (int y = box.top; y < box.bottom() && !rows.empty(); ++y) {
    std::fill_n(sum, width, 1 << 15);
    for (const auto& [frequency, samples] : rows) {
      const std::int32_t weight = down[frequency][y - reach.top];
      const std::int32_t* in = &samples[box.left - reach.left];
      for (int x = 0; x < width; ++x) sum[x] += weight * in[x];
    }
    std::uint8_t* __restrict out = &plane.at(box.left, y);
    for (int x = 0; x < width; ++x)
      out[x] = static_cast<std::uint8_t>(std::min(255, std::max(0, out[x] + (sum[x] >> 16))));
  }
}

}  // namespace snhc
