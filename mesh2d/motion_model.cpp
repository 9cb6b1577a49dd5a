#include "mesh2d/motion_model.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace snhc {
namespace {

constexpr std::size_t kMostNear = 6;
constexpr std::int64_t kUnitWeight = 1 << 16;
constexpr std::int64_t kWeightLimit = 2 * kUnitWeight;
/// 256 pixels, which keeps all products within 64 bits.
constexpr std::int64_t kFeatureLimit = 1 << 20;
/// Features well under a quarter of a pixel teach little.
constexpr std::int64_t kLeastEnergy = 1 << 20;
constexpr std::int64_t kLearningSteps = 64;

std::int64_t limit(std::int64_t value, std::int64_t most) { return std::clamp(value, -most, most); }

std::vector<std::vector<int>> neighbours_of(std::span<const Triangle> triangles,
                                            std::size_t count) {
  std::vector<std::vector<int>> neighbours(count);
  for (const auto& [a, b, c] : triangles) {
    for (const auto& [from, to] : {std::pair(a, b), std::pair(b, c), std::pair(c, a)}) {
      neighbours[from].push_back(to);
      neighbours[to].push_back(from);
    }
  }
  for (std::vector<int>& list : neighbours) {
    std::ranges::sort(list);
    list.erase(std::unique(list.begin(), list.end()), list.end());
  }
  return neighbours;
}

/// Breadth first over nodes. Unlike MPEG-4's walk over triangles, it reaches all of any mesh.
std::vector<int> breadth_first(const std::vector<std::vector<int>>& neighbours) {
  std::vector<int> order;
  std::vector<bool> listed(neighbours.size());
  const auto list = [&](int node) {
    if (!listed[node]) order.push_back(node);
    listed[node] = true;
  };
  std::size_t next = 0;
  for (int root = 0; root < std::ssize(neighbours); ++root) {
    for (list(root); next < order.size(); ++next) {
      std::ranges::for_each(neighbours[order[next]], list);
    }
  }
  return order;
}

}  // namespace

MotionModel::MotionModel(std::span<const Triangle> triangles, std::vector<FinePoint> start)
    : nodes_(std::move(start)), trails_(nodes_.size()), weights_{} {
  const auto neighbours = neighbours_of(triangles, nodes_.size());
  std::vector<bool> done(nodes_.size());
  for (const int node : breadth_first(neighbours)) {
    Step& step = order_.emplace_back(Step{node, {}});
    for (const int other : neighbours[node]) {
      if (done[other] && step.near.size() < kMostNear) step.near.push_back(other);
    }
    done[node] = true;
  }
}

void MotionModel::forget_motion() { std::ranges::fill(trails_, std::array<Trail, 2>{}); }

template <class Coder>
void MotionModel::code(Coder& coder, const RoundedPoints& next) {
  for (const Step& step : order_) {
    for (const int axis : {0, 1}) code_coordinate(coder, step, axis, next);
  }
}

/// A node with no near ones stands in for them, as it was in the frame before.
std::int64_t MotionModel::mean(const Step& step, int axis, std::int64_t Trail::*field) const {
  if (step.near.empty()) return trails_[step.node][axis].*field;
  std::int64_t sum = 0;
  for (const int node : step.near) sum += trails_[node][axis].*field;
  return sum / std::ssize(step.near);
}

/// How large an error to expect: a level for each half of an octave.
int MotionModel::activity(const Step& step, int axis, std::int64_t lattice_step) const {
  static constexpr std::array<std::int64_t, kActivityLevels - 1> kSixteenths{
      3, 5, 7, 10, 14, 20, 28, 40, 64, 128, 320};
  const auto& trail = trails_[step.node];
  const std::int64_t eight_misses =
      4 * trail[axis].usual_miss + 3 * mean(step, axis, &Trail::miss) + trail[1 - axis].miss;
  return static_cast<int>(std::ranges::upper_bound(kSixteenths, 2 * eight_misses / lattice_step) -
                          kSixteenths.begin());
}

template <class Coder>
void MotionModel::code_coordinate(Coder& coder, const Step& step, int axis,
                                  const RoundedPoints& next) {
  Trail& trail = trails_[step.node][axis];
  std::int64_t& place = nodes_[step.node][axis];
  const std::int64_t near = mean(step, axis, &Trail::motion);
  const std::int64_t far = mean(step, axis, &Trail::near_motion) - near;
  Features features{trail.own[0],
                    trail.own[0] - trail.own[1],
                    trail.own[1] - trail.own[2],
                    far - trail.far[0],
                    trail.far[0] - trail.far[1],
                    trail.far[0],
                    mean(step, axis, &Trail::error),
                    trail.error,
                    trail.error_before};
  for (std::int64_t& feature : features) feature = limit(feature, kFeatureLimit);
  const std::int64_t expected =
      place + near +
      std::inner_product(features.begin(), features.end(), weights_.begin(), std::int64_t{0}) /
          kUnitWeight;

  const std::int64_t size = next.step();
  const std::int64_t centre = nearest_steps(expected, size) * size;
  const std::int64_t toward = expected < centre ? -size : size;
  const std::int64_t wanted = next.points.empty() ? centre : next.points[step.node][axis];
  const std::int64_t residual =
      code_residual(coder, (wanted - centre) / toward, activity(step, axis, size),
                    4 * std::abs(expected - centre) > size);
  const std::int64_t coded = checked_coordinate(centre + residual * toward);

  const std::int64_t error = limit(coded - expected, kFeatureLimit);
  learn(features, error);
  trail.motion = coded - std::exchange(place, coded);
  trail.near_motion = step.near.empty() ? trail.motion : near;
  trail.own = {trail.motion - trail.near_motion, trail.own[0], trail.own[1]};
  trail.far = {far, trail.far[0]};
  trail.error_before = std::exchange(trail.error, error);
  trail.miss = std::abs(error);
  trail.usual_miss += (trail.miss - trail.usual_miss) / 4;
}

/// A positive value lies on the side of the lattice point where the prediction fell.
template <class Coder>
std::int64_t MotionModel::code_residual(Coder& coder, std::int64_t value, int activity,
                                        bool off_centre) {
  ResidualBits& bits = residual_bits_[activity][off_centre ? 1 : 0];
  if (!bits.nonzero.code(coder, value != 0)) return 0;
  const std::int64_t sign = bits.away.code(coder, value < 0) ? -1 : 1;
  std::int64_t magnitude = 1;
  for (AdaptiveBit& larger : bits.larger) {
    if (!larger.code(coder, std::abs(value) > magnitude)) return sign * magnitude;
    ++magnitude;
  }
  // Zigzag order, so that the sign of this code is not wasted.
  const std::int64_t rest = std::abs(value) - magnitude;
  const std::int64_t folded =
      large_residuals_[activity].code(coder, rest % 2 == 0 ? rest / 2 : -(rest + 1) / 2);
  return sign * (magnitude + (folded < 0 ? -2 * folded - 1 : 2 * folded));
}

/// Normalised least mean squares.
void MotionModel::learn(const Features& features, std::int64_t error) {
  const std::int64_t energy =
      std::inner_product(features.begin(), features.end(), features.begin(), kLeastEnergy);
  const std::int64_t gain = error * kUnitWeight * kUnitWeight / energy;
  for (int n = 0; n < kFeatures; ++n) {
    weights_[n] =
        limit(weights_[n] + gain * features[n] / (kUnitWeight * kLearningSteps), kWeightLimit);
  }
}

template void MotionModel::code(RangeEncoder&, const RoundedPoints&);
template void MotionModel::code(RangeDecoder&, const RoundedPoints&);

}  // namespace snhc
