#include "face/speech/viseme_weights.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace snhc {
namespace {

/// In FAP units, each scaled by how much it shows.
Eigen::Vector4d lips_of_viseme(int viseme) {
  const FapValues& shape = stock_visemes()[viseme];
  return {0.5 * shape[fap("open_jaw")],
          -1.0 * (shape[fap("lower_t_midlip")] + shape[fap("raise_b_midlip")]),
          3.0 * shape[fap("stretch_l_cornerlip")], 1.0 * shape[fap("push_b_lip")]};
}

}  // namespace

Viseme strongest_pair(const VisemeWeights& weights) {
  std::array<std::uint8_t, kVisemeCount> order{};
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](int a, int b) { return weights[a] > weights[b]; });
  const double first = weights[order[0]] - weights[order[2]];
  const double second = weights[order[1]] - weights[order[2]];
  if (first <= 0) return whole_viseme(order[0]);
  const auto blend = std::lround(kFullVisemeBlend * first / (first + second));
  if (blend == kFullVisemeBlend) return whole_viseme(order[0]);
  return {order[0], order[1], static_cast<std::uint8_t>(blend)};
}

Viseme nearest_pair(const VisemeWeights& weights) {
  // Among pairs with like lips, the likelier wins: its tongue and teeth are right, and so are its
  // lips on a head with visemes of its own.
  constexpr double kWorthOfLikeliness = 80 * 80;
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::array<Eigen::Vector4d, kVisemeCount> offsets;  // from the mean
  Eigen::Vector4d mean = Eigen::Vector4d::Zero();
  for (int i = 0; i < kVisemeCount; ++i) {
    offsets[i] = lips_of_viseme(i);
    mean += weights[i] / sum * offsets[i];
  }
  for (Eigen::Vector4d& offset : offsets) offset -= mean;

  VisemeWeights best{};
  double least = std::numeric_limits<double>::infinity();
  for (int a = 0; a < kVisemeCount; ++a) {
    for (int b = 0; b < a; ++b) {
      const Eigen::Vector4d way = offsets[a] - offsets[b];
      const double share = std::clamp(-offsets[b].dot(way) / way.squaredNorm(), 0.0, 1.0);
      const double likeliness = (share * weights[a] + (1 - share) * weights[b]) / sum;
      const double cost =
          (offsets[b] + share * way).squaredNorm() - kWorthOfLikeliness * likeliness;
      if (cost >= least) continue;
      least = cost;
      best = {};
      best[a] = share;
      best[b] = 1 - share;
    }
  }
  return strongest_pair(best);
}

}  // namespace snhc
