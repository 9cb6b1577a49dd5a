#include "tracker/dab_analysis.h"

#include <cmath>
#include <numeric>

#include "mesh2d/dab_basis.h"
#include "mesh2d/lanes.h"

namespace snhc {
namespace {

/// Larger squares are analysed at this size, on a smaller level of the pyramid.
constexpr int kAnalysedSide = 16;
constexpr int kMostHalvings = std::countr_zero(unsigned{kLargestDab / kAnalysedSide});
static_assert(kDabFrequencies == kLanes);

/// Leaves the samples as they are if the size is right.
void make_room(int width, int height, Plane<float>& plane) {
  if (plane.width() != width || plane.height() != height) plane.assign(width, height);
}

SNHC_VECTORISED void halve(const Plane<float>& fine, Plane<float>& coarse) {
  make_room((fine.width() + 1) / 2, (fine.height() + 1) / 2, coarse);
  const std::ptrdiff_t pairs = fine.width() / 2;
  for (int y = 0; y < coarse.height(); ++y) {
    const bool has_lower = 2 * y + 1 < fine.height();
    const float* upper = fine.row(2 * y);
    const float* lower = has_lower ? fine.row(2 * y + 1) : upper;
    const float share = has_lower ? 0.25F : 0.125F;
    float* __restrict out = coarse.row(y);
    for (std::ptrdiff_t x = 0; x < pairs; ++x)
      out[x] = ((upper[2 * x] + lower[2 * x]) + (upper[2 * x + 1] + lower[2 * x + 1])) * share;
    if (fine.width() % 2 == 1) out[pairs] = (upper[2 * pairs] + lower[2 * pairs]) * share;
  }
}

SNHC_VECTORISED void weigh_errors(const Plane<std::uint8_t>& has, const Plane<float>& wanted,
                                  const Plane<float>& weights, Plane<float>& pulls) {
  make_room(wanted.width(), wanted.height(), pulls);
  const int width = has.width();
  for (int y = 0; y < has.height(); ++y) {
    const std::uint8_t* now = has.row(y);
    const float* goal = wanted.row(y);
    const float* weight = weights.row(y);
    float* __restrict pull = pulls.row(y);
    for (int x = 0; x < width; ++x) pull[x] = weight[x] * (goal[x] - static_cast<float>(now[x]));
  }
}

using Basis = std::vector<std::array<float, kLanes>>;

/// dab_basis() with unit energy, as [sample][frequency].
const Basis& analysis_basis(int side, bool fades_in, bool fades_out) {
  static const auto all = [] {
    std::array<Basis, 8> bases;
    for (int index = 0; index < 8; ++index) {
      const int size = index < 4 ? kSmallestSquare : kAnalysedSide;
      const int start = index % 2 * size;
      const DabBasis& basis = dab_basis(start, size, start + size + index / 2 % 2);
      bases[index].resize(basis[0].size());
      const float scale = std::sqrt(2 / static_cast<float>(size)) / kDabBasisOne;
      for (std::size_t sample = 0; sample < basis[0].size(); ++sample) {
        for (int frequency = 0; frequency < kLanes; ++frequency)
          bases[index][sample][frequency] = scale * static_cast<float>(basis[frequency][sample]);
      }
    }
    return bases;
  }();
  return all[(side == kSmallestSquare ? 0 : 4) + (fades_in ? 1 : 0) + (fades_out ? 2 : 0)];
}

/// Where a dab lies on the level that it is analysed on.
struct Footing {
  Footing(const Square& square, int plane, const Picture& picture)
      : side(std::min(plane == 0 ? square.side : square.side / 2, kAnalysedSide)),
        halvings(std::countr_zero(static_cast<unsigned>(square.side / side))),
        reach(square.shrunk(1 << halvings).box(dab_margin(side))),
        across(analysis_basis(side, square.x > 0, square.x + square.side < picture.width())),
        down(analysis_basis(side, square.y > 0, square.y + square.side < picture.height())) {}

  int side;
  int halvings;  ///< from luma's size
  Box reach;
  const Basis& across;
  const Basis& down;
};

SNHC_VECTORISED DabSpectrum project(const Plane<float>& pulls, const Footing& footing,
                                    float scale) {
  const Box& reach = footing.reach;
  const Box box = reach.overlap({0, 0, pulls.width(), pulls.height()});
  std::array<FloatLanes, kDabFrequencies> sums{};
  for (int y = box.top; y < box.bottom(); ++y) {
    // Two sums halve the wait for each addition.
    FloatLanes even{};
    FloatLanes odd{};
    const auto term = [&](int x) __attribute__((always_inline)) {
      return pulls.at(x, y) * load_lanes<FloatLanes>(&footing.across[x - reach.left]);
    };
    for (int x = box.left; x < box.right(); x += 2) {
      even += term(x);
      if (x + 1 < box.right()) odd += term(x + 1);
    }
    const FloatLanes row = scale * (even + odd);
    for (int frequency = 0; frequency < kDabFrequencies; ++frequency)
      sums[frequency] += footing.down[y - reach.top][frequency] * row;
  }
  return load_lanes<DabSpectrum>(sums.data());
}

SNHC_VECTORISED float mean_weight(const Plane<float>& weights, const Footing& footing,
                                  const DabLevels& levels) {
  constexpr int kWidest = kAnalysedSide + 2 * dab_margin(kAnalysedSide);
  const Box& reach = footing.reach;
  const Box box = reach.overlap({0, 0, weights.width(), weights.height()});
  std::array<std::array<float, kWidest>, kDabFrequencies> rows{};
  int row_count = 0;
  for (int at = 0; at < kDabLevels; ++at) {
    if (levels[at] == 0) continue;
    row_count = at / kDabFrequencies + 1;
    for (int x = 0; x < reach.width; ++x)
      rows[row_count - 1][x] += static_cast<float>(levels[at]) * footing.across[x][at % kLanes];
  }
  std::array<float, kWidest> energy{};
  std::array<float, kWidest> weighted{};
  for (int y = 0; y < reach.height; ++y) {
    std::array<float, kWidest> samples{};
    for (int row = 0; row < row_count; ++row) {
      for (int x = 0; x < kWidest; ++x) samples[x] += footing.down[y][row] * rows[row][x];
    }
    for (int x = 0; x < kWidest; ++x) energy[x] += samples[x] *= samples[x];
    if (reach.top + y < box.top || reach.top + y >= box.bottom()) continue;
    const float* weight = &weights.at(box.left, reach.top + y);
    for (int x = 0; x < box.width; ++x)
      weighted[x] += weight[x] * samples[x + box.left - reach.left];
  }
  return std::accumulate(weighted.begin(), weighted.end(), 0.0F) /
         std::accumulate(energy.begin(), energy.end(), 0.0F);
}

}  // namespace

void DabAnalysis::start(const Picture& picture, const CanvasGoal& goal) {
  picture_ = &picture;
  goal_ = &goal;
  weights_.resize(kMostHalvings + 3);  // two more levels, for usual_weight()
  for (int level = 1; level < std::ssize(weights_); ++level)
    halve(weights(level - 1), weights_[level]);
  for (int plane = 0; const auto* samples : {&picture.y, &picture.cb, &picture.cr}) {
    const int first = std::min(plane, 1);
    Pyramid& pyramid = pulls_[plane];
    pyramid.resize(kMostHalvings + 1);
    weigh_errors(*samples, goal.plane(plane++), weights(first), pyramid[first]);
    for (int level = first; level < kMostHalvings; ++level)
      halve(pyramid[level], pyramid[level + 1]);
  }
}

DabSpectrum DabAnalysis::pulls(const Square& square, int plane) const {
  const Footing footing(square, plane, *picture_);
  return project(pulls_[plane][footing.halvings], footing,
                 static_cast<float>(1 << (footing.halvings - std::min(plane, 1))));
}

float DabAnalysis::usual_weight(const Square& square) const {
  const int halvings = square.level() + 1;
  const Plane<float>& cells = weights(halvings);
  const Box box = square.shrunk(1 << halvings).box().overlap({0, 0, cells.width(), cells.height()});
  float sum = 0;
  float squares = 0;
  for (int y = box.top; y < box.bottom(); ++y) {
    for (int x = box.left; x < box.right(); ++x) {
      sum += cells.at(x, y);
      squares += cells.at(x, y) * cells.at(x, y);
    }
  }
  return sum > 0 ? squares / sum : 0;
}

float DabAnalysis::weight_met(const Square& square, int plane, const DabLevels& levels) const {
  const Footing footing(square, plane, *picture_);
  return mean_weight(weights(footing.halvings), footing, levels);
}

}  // namespace snhc
