#include "codec/segment_search.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

namespace snhc {
namespace {

/// What an error of one step is worth.
constexpr float kBitsOfSquaredStep = 2.6F;
/// A path that is so many bits behind is given up.
constexpr float kBeamBits = 7;

struct Survivor {
  float cost = INFINITY;
  float edge = 0;
  LevelTrail trail;
  SegmentLevels levels{};
};
using Survivors = std::array<Survivor, kTrellisStates>;

float unscaled(std::int64_t entry) { return static_cast<float>(entry) / kBasisOne; }

/// `wanted` is in steps, and `price` in bits for a squared step.
Survivors extend(const Survivors& paths, const Outlook& outlook, int place, float wanted,
                 float price) {
  struct Branch {
    float cost = INFINITY;
    const Survivor* from = nullptr;
    std::int32_t index = 0;
    bool negative = false;
  };
  std::array<Branch, kTrellisStates> branches;
  const IndexOddsTable& table = index_odds();
  const float worst = std::ranges::min(paths, {}, &Survivor::cost).cost + kBeamBits;
  for (const Survivor& path : paths) {
    if (path.cost > worst) continue;
    const LevelTrail& trail = path.trail;
    const float target = place == kMeanPlace ? wanted + 4 * path.edge : wanted;
    const float size = std::min(std::abs(target), static_cast<float>(kMostIndex));
    const IndexOdds& odds = table[outlook.spread(place, trail)][trail.grid()];
    const auto below = static_cast<std::int32_t>((size + static_cast<float>(trail.grid())) / 2);
    for (std::int32_t index = below == 1 ? 0 : below; index <= below + 1; ++index) {
      const float miss = size - static_cast<float>(trail.level_at(index));
      const float cost = path.cost + price * miss * miss + odds.bits[bucket_of(index)];
      Branch& best = branches[trail.state_after(index)];
      if (cost < best.cost) best = {cost, &path, index, target < 0};
    }
  }
  Survivors next;
  for (int state = 0; state < kTrellisStates; ++state) {
    const auto [cost, from, index, negative] = branches[state];
    if (from == nullptr) continue;
    Survivor& path = next[state] = *from;
    path.cost = cost;
    path.levels[place] = (negative ? -1 : 1) * path.trail.level_at(index);
    path.trail.add(index);
    if (place == kMeanPlace) continue;
    path.edge += static_cast<float>(path.levels[place]) * unscaled(edge_at(place));
  }
  return next;
}

/// The mean is left out, and the slowest waves count for less, since they are few but large.
constexpr Coefficients kEmphasis{0.3F, 0.55F, 0.8F, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0};

/// Roughly what coefficients cost in bits and error.
float rough_bits(const Coefficients& coefficients, float step) {
  double product = 1;
  for (int place = 0; place < kMeanPlace; ++place) {
    const float around = coefficients[place > 0 ? place - 1 : 1];
    const float energy = coefficients[place] * coefficients[place] + around * around / 2;
    product *= 1 + 3 * energy / (step * step);
  }
  return static_cast<float>(std::log2(product)) / 2;
}

void rotate(const PlaneTurn& turn, std::span<float> to, std::span<float> from) {
  const float cosine = unscaled(turn.cosine());
  const float sine = unscaled(turn.sine());
  for (std::size_t i = 0; i < to.size(); ++i) {
    const float gathered = cosine * to[i] + sine * from[i];
    from[i] = cosine * from[i] - sine * to[i];
    to[i] = gathered;
  }
}

}  // namespace

ComponentChoice search_component(const SegmentModel::Prospect& prospect, const Coefficients& wanted,
                                 float weight) {
  const auto step = static_cast<float>(prospect.step);
  const float price = weight * kBitsOfSquaredStep;
  const float moves = std::clamp(static_cast<float>(prospect.moves) / 65536, 0.02F, 0.98F);
  const float energy = std::inner_product(wanted.begin(), wanted.end(), wanted.begin(), 0.F);
  const float still_cost = price * energy / (step * step) + std::log2(moves / (1 - moves));
  if (still_cost < 4) return {std::nullopt, wanted};

  Coefficients targets = wanted;
  targets[kMeanPlace] -= static_cast<float>(prospect.mean_guess);
  Survivors paths;
  paths[0].cost = 0;
  for (int place = 0; place < kSegmentFrames; ++place) {
    paths = extend(paths, prospect.outlook, place, targets[place] / step, price);
  }
  const Survivor best = std::ranges::min(paths, {}, &Survivor::cost);
  if (still_cost <= best.cost) return {std::nullopt, wanted};
  targets[kMeanPlace] += 4 * best.edge * step;
  for (int place = 0; place < kSegmentFrames; ++place) {
    targets[place] -= static_cast<float>(best.levels[place]) * step;
  }
  return {best.levels, targets};
}

void TurnSearch::observe(const std::vector<Coefficients>& components) {
  constexpr float kKept = 0.85F;
  const std::size_t size = components.size();
  SquareMatrix next(size);
  for (std::size_t a = 0; a < covariance_.size(); ++a) {
    for (std::size_t b = 0; b < covariance_.size(); ++b) next[a][b] = kKept * covariance_[a][b];
  }
  std::vector<float> wave(size);
  for (int place = 0; place < kMeanPlace; ++place) {
    for (std::size_t a = 0; a < size; ++a) wave[a] = kEmphasis[place] * components[a][place];
    for (std::size_t a = 0; a < size; ++a) {
      const float factor = wave[a];
      float* row = next[a];
      for (std::size_t b = 0; b < size; ++b) row[b] += factor * wave[b];
    }
  }
  // What is too small to matter must not decay into denormal numbers, which are slow.
  for (float& entry : std::span(next[0], size * size)) entry = std::abs(entry) < 1e-6F ? 0 : entry;
  covariance_ = std::move(next);
  memory_ = kKept * memory_ + 1;
}

/// The squared correlation, as far as it rises above the quantiser's noise.
float TurnSearch::likeness(std::size_t a, std::size_t b) const {
  const float noise = 2 * memory_ * step_ * step_;
  const float shared = covariance_[a][b];
  return shared / (covariance_[a][a] + noise) * (shared / (covariance_[b][b] + noise));
}

std::optional<PlaneTurn> TurnSearch::best_turn(const std::vector<Coefficients>& components,
                                               std::size_t a, std::size_t b) const {
  constexpr float kBitsOfTurn = 26;
  constexpr float kLevelsToCome = 30;
  if (covariance_[a][a] < covariance_[b][b]) std::swap(a, b);
  const float gap = covariance_[a][a] - covariance_[b][b];
  const float shared = covariance_[a][b];
  const float angle = 309 * std::tan(std::atan2(2 * shared, gap) / 4);
  const float before = rough_bits(components[a], step_) + rough_bits(components[b], step_);
  const float alike = std::min(likeness(a, b), 0.9999F);
  std::optional<PlaneTurn> best;
  float most_gain = 0;
  for (const int shift : {4, 2, 0}) {
    const PlaneTurn turn{a, b,
                         static_cast<int>(std::lround(std::ldexp(angle, -shift))) * (1 << shift)};
    if (turn.angle == 0) continue;
    Coefficients to = components[a];
    Coefficients from = components[b];
    rotate(turn, to, from);
    const float cosine = unscaled(turn.cosine());
    const float sine = unscaled(turn.sine());
    const float left = (cosine * cosine - sine * sine - cosine * sine * gap / shared);
    const float later = -std::log2(1 - alike * (1 - std::min(left * left, 1.F))) / 2;
    const float gain = before - rough_bits(to, step_) - rough_bits(from, step_) +
                       kLevelsToCome * std::min(memory_ / 3, 1.F) * later - kBitsOfTurn +
                       static_cast<float>(shift);
    if (gain > most_gain) {
      most_gain = gain;
      best = turn;
    }
  }
  return best;
}

void TurnSearch::apply(const PlaneTurn& turn, std::vector<Coefficients>& components) {
  const std::size_t size = components.size();
  rotate(turn, components[turn.to], components[turn.from]);
  const std::span to(covariance_[turn.to], size);
  const std::span from(covariance_[turn.from], size);
  rotate(turn, to, from);
  for (const auto row : {to, from})
    rotate(turn, row.subspan(turn.to, 1), row.subspan(turn.from, 1));
  for (std::size_t i = 0; i < size; ++i) {
    covariance_[i][turn.to] = to[i];
    covariance_[i][turn.from] = from[i];
  }
}

std::vector<PlaneTurn> TurnSearch::search(std::vector<Coefficients>& components, float step) {
  constexpr float kLeastLikeness = 0.1F;
  if (components.empty()) return {};
  step_ = step;
  observe(components);
  std::vector<PlaneTurn> turns;
  // The basis is mostly found in the first segments, so later ones get less time.
  int tries = memory_ < 4 ? kMostTurns : 40;
  for (bool turned = true; turned && tries > 0;) {
    std::vector<std::tuple<float, std::size_t, std::size_t>> pairs;
    for (std::size_t a = 0; a < components.size(); ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        if (const float alike = likeness(a, b); alike > kLeastLikeness) {
          pairs.emplace_back(-alike, a, b);
        }
      }
    }
    std::ranges::sort(pairs);
    std::vector<bool> used(components.size());
    turned = false;
    for (const auto& [order, a, b] : pairs) {
      const bool stale = used[a] || used[b];
      if (stale && -order > 0.5F) continue;
      // Weak pairs wait until the strong ones are ranked again.
      if (stale) break;
      if (--tries < 0) break;
      if (const std::optional<PlaneTurn> turn = best_turn(components, a, b)) {
        apply(*turn, components);
        turns.push_back(*turn);
        used[a] = used[b] = turned = true;
      }
    }
  }
  return turns;
}

}  // namespace snhc
