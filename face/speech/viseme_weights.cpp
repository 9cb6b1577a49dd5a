#include "face/speech/viseme_weights.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace snhc {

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

}  // namespace snhc
