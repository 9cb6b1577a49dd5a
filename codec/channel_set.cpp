#include "codec/channel_set.h"

#include <algorithm>
#include <limits>

#include "codec/error.h"
#include "codec/usual_links.h"

namespace snhc {
namespace {

std::int64_t within_32_bits(std::int64_t position) {
  using Limits = std::numeric_limits<std::int32_t>;
  return std::clamp(position, Limits::min() * kMotionOfStep, Limits::max() * kMotionOfStep);
}

std::int64_t floor_divide(std::int64_t value, std::int64_t divisor) {
  return value / divisor - (value % divisor < 0 ? 1 : 0);
}

}  // namespace

void ChannelSet::add(int id, std::int32_t step, std::int64_t value, bool ranked) {
  const bool on_trellis = ranked && step > 1;
  std::vector<std::int64_t> links(size());
  for (std::size_t i = 0; ranked && i < size(); ++i) {
    links[i] = std::int64_t{usual_link(channels_[i].id, id)} * channels_[i].step / step / 16;
  }
  channels_.push_back({id, step, within_32_bits(value * kMotionOfStep), on_trellis});
  // Learned links deserve more trust than none.
  predictor_.add_channel(links, ranked ? 256 : 32);
  model_.add_channel(on_trellis);
}

std::vector<Level> ChannelSet::nearest_levels(std::span<const std::int32_t> targets) const {
  std::vector<Level> levels(size());
  walk([&](std::size_t i, const LevelClues& clues, std::int64_t pull) {
    const Channel& channel = channels_[i];
    const std::int64_t step = channel.step * kMotionOfStep;
    const std::int64_t miss =
        targets[i] * kMotionOfStep - channel.position - predicted_motion(i, pull) * channel.step;
    // Ties go down, since value() takes them up: a step of 1 is then exact.
    const Level level = floor_divide(miss + step / 2 - 1, step);
    return levels[i] = level_at(clues.grid, index_of(clues.grid, level));
  });
  return levels;
}

void ChannelSet::advance(std::span<const Level> levels) {
  constexpr std::int64_t kLongestJump = std::int64_t{1} << 33;
  std::vector<std::int64_t> motions(size());
  std::vector<LevelClues> all_clues(size());
  walk([&](std::size_t i, const LevelClues& clues, std::int64_t pull) {
    if (std::abs(levels[i]) * channels_[i].step > kLongestJump) {
      throw DataError("a face packet is damaged: it holds a value beyond 32 bits");
    }
    motions[i] = predicted_motion(i, pull) + levels[i] * kMotionOfStep;
    all_clues[i] = clues;
    return levels[i];
  });
  for (std::size_t i = 0; i < size(); ++i) {
    Channel& channel = channels_[i];
    if (!channel.coded) continue;
    channel.position = within_32_bits(channel.position + motions[i] * channel.step);
    model_.learn(i, all_clues[i], levels[i]);
  }
  predictor_.advance(levels, motions);
}

std::int64_t ChannelSet::predicted_motion(std::size_t index, std::int64_t pull) const {
  constexpr std::int64_t kMost = 2048 * kMotionOfStep;
  const std::int64_t motion = std::clamp(predictor_.trend(index) + pull, -kMost, kMost);
  // Under plain rounding, so small a prediction is mostly noise, and would make the channel creep.
  return !channels_[index].on_trellis && std::abs(motion) < kMotionOfStep / 2 ? 0 : motion;
}

}  // namespace snhc
