#include "codec/level_search.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <tuple>

#include "codec/level_moves.h"

namespace snhc {
namespace {

constexpr std::size_t kBeamWidth = 16;
/// Paths that cost this many bits more than the best are dropped.
constexpr float kBeamDepth = 12.F;
/// Up to here a level's pull is linear.
constexpr float kMostLevel = 1000;

/// The harm as a sum of one square a channel, each depending only on the levels up to it:
///   base + sum of D[i] (level[i] + V[i]·levels - centres[i])^2 - stiffness[i] level[i]^2.
/// The stiffness cancels out. It stands in for the bits of the levels not yet chosen, so that an
/// early channel does not count on later ones to make up for it when they are too dear to move.
struct Squares {
  SquareMatrix factors;
  std::vector<float> centres;
  std::vector<float> stiffness;
  float base;
};

/// Column j is the motion, in steps, that one level of channel j gives.
SquareMatrix basis_of(const ChannelSet& channels) {
  SquareMatrix basis(channels.size());
  for (std::size_t j = 0; j < channels.size(); ++j) {
    if (!channels[j].coded) continue;
    const auto links = channels.predictor().links(j);
    basis[j][j] = 1;
    for (std::size_t i = j + 1; i < channels.size(); ++i) {
      if (channels[i].coded) basis[i][j] = static_cast<float>(links[i]) / kMotionOfStep;
    }
  }
  return basis;
}

/// The motions, in steps, that are left for the levels to make.
std::vector<float> misses_of(const ChannelSet& channels, std::span<const float> wanted) {
  std::vector<float> misses(wanted.begin(), wanted.end());
  for (std::size_t i = 0; i < channels.size(); ++i) {
    if (!channels[i].coded) continue;
    misses[i] -= static_cast<float>(channels.predictor().trend(i)) / kMotionOfStep;
  }
  return misses;
}

/// Bits grow about as a level's square over its variance. That is guessed from the channel's past
/// and from the level that this frame would need without rounding.
std::vector<float> stiffness_of(const ChannelSet& channels, const SquareMatrix& basis,
                                std::vector<float> levels) {
  std::vector<float> stiffness(levels.size());
  for (std::size_t i = 0; i < levels.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) levels[i] -= basis[i][j] * levels[j];
    const float size = static_cast<float>(channels.model().usual_size(i)) / 256 +
                       0.3F * std::max(0.F, std::abs(levels[i]) - 1.F);
    stiffness[i] = 1.5F / (0.1F + size + size * size);
  }
  return stiffness;
}

std::optional<Squares> complete_squares(const ChannelSet& channels, const SquareMatrix& weights,
                                        std::span<const float> wanted) {
  const std::size_t size = channels.size();
  const SquareMatrix basis = basis_of(channels);
  const std::vector<float> misses = misses_of(channels, wanted);
  const std::vector<float> slope = symmetric_product(weights, misses);
  Squares squares{change_basis(weights, basis), std::vector<float>(size),
                  stiffness_of(channels, basis, misses),
                  std::inner_product(misses.begin(), misses.end(), slope.begin(), 0.F)};
  for (std::size_t i = 0; i < size; ++i) {
    squares.factors[i][i] += squares.stiffness[i];
    for (std::size_t j = 0; j <= i; ++j) squares.centres[j] += basis[i][j] * slope[i];
  }
  if (!factorise(squares.factors)) return {};
  for (std::size_t i = size; i-- > 0;) {
    const float rest = squares.centres[i];
    for (std::size_t j = 0; j < i; ++j) squares.centres[j] -= squares.factors[i][j] * rest;
    squares.centres[i] = rest / squares.factors[i][i];
    squares.base -= rest * squares.centres[i];
  }
  return squares;
}

/// Keeps the cheapest few ways to choose the levels so far, channel by channel.
class Beam {
 public:
  Beam(const ChannelSet& channels, const Squares& squares)
      : channels_(channels), squares_(squares), paths_{{.cost = squares.base}} {}

  void extend(std::size_t channel) {
    branches_.clear();
    limit_ = INFINITY;
    for (std::size_t path = 0; path < paths_.size(); ++path) branch(path, channel);
    std::erase_if(branches_, [&](const Branch& branch) { return branch.cost > limit_; });
    std::ranges::sort(branches_, [](const Branch& a, const Branch& b) {
      return std::tie(a.cost, a.path, a.level) < std::tie(b.cost, b.path, b.level);
    });
    branches_.resize(std::min(branches_.size(), kBeamWidth));
    next_paths_.clear();
    for (const Branch& branch : branches_) next_paths_.push_back(follow(branch, channel));
    paths_.swap(next_paths_);
  }

  [[nodiscard]] std::vector<LevelChoice> choices() const {
    return choices_of(paths_, moves_, channels_.size());
  }

 private:
  struct Path {
    float cost = 0;  ///< harm and bits
    float bits = 0;
    int last_move = -1;
    FrameActivity activity{};
  };
  struct Branch {
    float cost;
    float bits;
    std::size_t path;
    int level;
  };

  void branch(std::size_t index, std::size_t channel) {
    const Path& path = paths_[index];
    const float* factors = squares_.factors[channel];
    float centre = squares_.centres[channel];
    std::int64_t pull = 0;
    for (int i = path.last_move; i >= 0; i = moves_[i].previous) {
      const LevelMove& move = moves_[i];
      centre -= factors[move.channel] * static_cast<float>(move.level);
      pull += std::int64_t{move.level} * channels_.predictor().links(move.channel)[channel];
    }
    const float weight = factors[channel];
    const float stiffness = squares_.stiffness[channel];
    const float ideal = centre * weight / std::max(weight - stiffness, weight / 2);
    if (!(std::abs(ideal) < kMostLevel)) return;

    const LevelClues clues = channels_.model().clues(channel, path.activity, pull);
    const auto consider = [&](int choice) {
      const auto level = static_cast<int>(level_at(clues.grid, choice));
      const auto q = static_cast<float>(level);
      const float cost = path.cost + weight * (q - centre) * (q - centre) - stiffness * q * q;
      if (cost > limit_) return;
      const float bits = channels_.model().cost(clues, level);
      branches_.push_back({cost + bits, path.bits + bits, index, level});
      limit_ = std::min(limit_, cost + bits + kBeamDepth);
    };
    const auto inner = static_cast<int>(index_of(clues.grid, static_cast<Level>(ideal)));
    const int outward = ideal < 0 ? -1 : 1;
    consider(inner);
    consider(inner + outward);
    if (inner != 0) consider(inner - outward);
    if (std::abs(inner) > 1) consider(0);
  }

  Path follow(const Branch& branch, std::size_t channel) {
    const Path& from = paths_[branch.path];
    int last_move = from.last_move;
    if (branch.level != 0) {
      moves_.push_back({channel, branch.level, last_move});
      last_move = static_cast<int>(moves_.size()) - 1;
    }
    return {branch.cost, branch.bits, last_move,
            channels_.model().after(channel, from.activity, branch.level)};
  }

  const ChannelSet& channels_;
  const Squares& squares_;
  std::vector<Path> paths_, next_paths_;
  std::vector<Branch> branches_;
  std::vector<LevelMove> moves_;
  float limit_ = 0;
};

}  // namespace

std::vector<LevelChoice> search_levels(const ChannelSet& channels, const SquareMatrix& weights,
                                       std::span<const float> wanted) {
  if (std::ranges::any_of(wanted, [](float motion) { return std::abs(motion) > kMostLevel; })) {
    return {};
  }
  const std::optional<Squares> squares = complete_squares(channels, weights, wanted);
  if (!squares || !std::isfinite(squares->base)) return {};
  Beam beam(channels, *squares);
  for (std::size_t i = 0; i < channels.size(); ++i) {
    if (channels[i].coded) beam.extend(i);
  }
  return beam.choices();
}

}  // namespace snhc
