#include "codec/level_trellis.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "codec/level_moves.h"

namespace snhc {
namespace {

constexpr std::size_t kTrellisWidth = 4;
/// The beam is narrower where it would take more paths times channels than this, to bound the time.
constexpr std::size_t kMostWork = 200;
/// Paths that cost this many bits more than the best are dropped.
constexpr float kTrellisDepth = 6;
/// Up to here a level's pull is linear.
constexpr float kMostLinearLevel = 1000;
/// Levels this near the ideal one are tried, and 0.
constexpr float kReach = 2;

std::size_t width_for(const ChannelSet& channels) {
  std::size_t coded = 1;
  for (std::size_t i = 0; i < channels.size(); ++i) coded += channels[i].coded ? 1 : 0;
  return std::clamp<std::size_t>(kMostWork / coded, 2, kTrellisWidth);
}

/// Keeps the cheapest few ways to choose the levels so far, channel by channel.
class Trellis {
 public:
  Trellis(const ChannelSet& channels, std::span<const ChannelGoal> goals)
      : channels_(channels),
        goals_(goals),
        width_(width_for(channels)),
        pulls_(2 * kTrellisWidth * channels.size()) {
    moves_.reserve(channels.size() * kTrellisWidth);
  }

  /// False if no path goes on.
  bool extend(std::size_t channel) {
    branches_.clear();
    limit_ = INFINITY;
    for (std::size_t path = 0; path < paths_.size(); ++path) branch(path, channel);
    next_paths_.clear();
    rows_in_use_ = 0;
    for (const Path& path : paths_) rows_in_use_ |= 1U << path.row;
    for (const Branch& branch : branches_) {
      if (branch.cost <= limit_) next_paths_.push_back(follow(branch, channel));
    }
    paths_.swap(next_paths_);
    return !paths_.empty();
  }

  [[nodiscard]] std::vector<LevelChoice> choices() const {
    return choices_of(paths_, moves_, channels_.size());
  }

 private:
  struct Path {
    float cost = 0;  ///< harm and bits
    float bits = 0;
    int last_move = -1;
    std::size_t row = 0;  ///< of pulls_
    FrameActivity activity{};
  };
  struct Branch {
    float cost;
    float bits;
    std::size_t path;
    int level;
  };

  [[nodiscard]] std::span<std::int64_t> row(std::size_t index) {
    return std::span(pulls_).subspan(index * channels_.size(), channels_.size());
  }

  void branch(std::size_t index, std::size_t channel) {
    const Path& path = paths_[index];
    if (path.cost > limit_) return;
    const ChannelGoal& goal = goals_[channel];
    const std::int64_t pull = row(path.row)[channel];
    const float miss =
        goal.motion -
        static_cast<float>(channels_.predictor().trend(channel) + pull) / kMotionOfStep;
    if (!(std::abs(miss) < kMostLinearLevel)) return;
    const LevelClues clues = channels_.model().clues(channel, path.activity, pull);
    const auto consider = [&](int level) {
      if (level_at(clues.grid, index_of(clues.grid, level)) != level) return;
      const auto q = static_cast<float>(level);
      const float cost = path.cost + goal.weight * (q - miss) * (q - miss);
      if (cost > limit_) return;
      const float bits = channels_.model().cost(clues, level);
      offer({cost + bits, path.bits + bits, index, level});
    };
    const float reach = std::min(goal.bound, kReach);
    const auto last = static_cast<int>(std::floor(miss + reach));
    for (auto level = static_cast<int>(std::ceil(miss - reach)); level <= last; ++level)
      consider(level);
    if (std::abs(miss) > reach && std::abs(miss) <= goal.bound) consider(0);
  }

  void offer(const Branch& branch) {
    if (branch.cost > limit_) return;
    branches_.insert(std::ranges::upper_bound(branches_, branch.cost, {}, &Branch::cost), branch);
    if (branches_.size() > width_) branches_.pop_back();
    limit_ = branches_.front().cost + kTrellisDepth;
    if (branches_.size() == width_) limit_ = std::min(limit_, branches_.back().cost);
  }

  Path follow(const Branch& branch, std::size_t channel) {
    const Path& from = paths_[branch.path];
    int move = from.last_move;
    std::size_t index = from.row;
    if (branch.level != 0) {
      moves_.push_back({channel, branch.level, move});
      move = static_cast<int>(moves_.size()) - 1;
      index = std::countr_one(rows_in_use_);
      rows_in_use_ |= 1U << index;
      std::ranges::copy(row(from.row).subspan(channel), row(index).subspan(channel).begin());
      channels_.predictor().add_pull(channel, branch.level, row(index));
    }
    return {branch.cost, branch.bits, move, index,
            channels_.model().after(channel, from.activity, branch.level)};
  }

  const ChannelSet& channels_;
  std::span<const ChannelGoal> goals_;
  std::size_t width_;
  std::vector<std::int64_t> pulls_;  ///< on each channel: rows that paths share until they move
  unsigned rows_in_use_ = 0;         ///< a bit each
  std::vector<Path> paths_{Path{}}, next_paths_;
  std::vector<Branch> branches_;  ///< cheapest first
  std::vector<LevelMove> moves_;
  float limit_ = 0;
};

}  // namespace

std::vector<LevelChoice> search_trellis(const ChannelSet& channels,
                                        std::span<const ChannelGoal> goals) {
  // Far larger motions would pass the limit on predictions, which the search does not follow.
  const auto too_far = [](const ChannelGoal& goal) {
    return std::abs(goal.motion) > kMostLinearLevel;
  };
  if (std::ranges::any_of(goals, too_far)) return {};
  Trellis trellis(channels, goals);
  for (std::size_t i = 0; i < channels.size(); ++i) {
    if (channels[i].coded && !trellis.extend(i)) return {};
  }
  return trellis.choices();
}

}  // namespace snhc
