#include "codec/channel_set.h"

#include <algorithm>
#include <array>
#include <limits>

#include "codec/error.h"
#include "codec/rounding.h"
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

std::int32_t scaled_step(std::int32_t base_step, int scale, bool on_trellis) {
  constexpr std::array<std::int64_t, 4> kQuarters{256, 304, 362, 431};
  const std::int64_t step = base_step * kQuarters[scale & 3] << ((scale >> 2) + 10) >> 18;
  return static_cast<std::int32_t>(
      std::clamp<std::int64_t>(step, on_trellis ? kUnitStep * 7 / 16 : kUnitStep, 1 << 30));
}

void ChannelSet::add(int id, std::int32_t base_step, std::int64_t value, bool ranked,
                     bool on_trellis) {
  const std::int32_t step = scaled_step(base_step, scale_, on_trellis);
  std::vector<std::int64_t> links(size());
  for (std::size_t i = 0; i < size(); ++i) {
    links[i] = std::int64_t{usual_link(channels_[i].id, id)} * channels_[i].step / step / 16;
  }
  channels_.push_back({id, base_step, step, within_32_bits(value * kMotionOfStep), on_trellis});
  // The usual links were learned from the tracker, and suit other sources less.
  predictor_.add_channel(links, ranked ? 256 : 96);
  model_.add_channel(on_trellis, 2048 >> std::max(0, scale_ / 3));
}

void ChannelSet::set_scale(int scale) {
  if (scale == scale_) return;
  scale_ = scale;
  std::vector<std::int64_t> ratios;
  for (Channel& channel : channels_) {
    const std::int32_t step = scaled_step(channel.base_step, scale, channel.on_trellis);
    ratios.push_back(std::max<std::int64_t>(1, (std::int64_t{channel.step} << 16) / step));
    channel.step = step;
  }
  predictor_.rescale(ratios);
  model_.rescale(ratios);
}

std::vector<Level> ChannelSet::nearest_levels(std::span<const std::int32_t> targets) const {
  std::vector<Level> levels(size());
  walk([&](std::size_t i, const LevelClues& clues, std::int64_t pull) {
    const Channel& channel = channels_[i];
    const std::int64_t step = channel.step * kMotionOfStep >> kStepShift;
    const std::int64_t miss = targets[i] * kMotionOfStep - channel.position -
                              (predicted_motion(i, pull) * channel.step >> kStepShift);
    // Ties go down, since value() takes them up: a step of 1 is then exact.
    const Level level = floor_divide(miss + step / 2 - 1, step);
    if (level_at(clues.grid, index_of(clues.grid, level)) == level) return levels[i] = level;
    return levels[i] = miss > level * step ? level + 1 : level - 1;
  });
  return levels;
}

void ChannelSet::advance(std::span<const Level> levels) {
  constexpr std::int64_t kLongestJump = std::int64_t{1} << (33 + kStepShift);
  std::vector<std::int64_t> motions(size());
  std::vector<LevelClues> all_clues(size());
  walk([&](std::size_t i, const LevelClues& clues, std::int64_t pull) {
    if (std::abs(levels[i]) > 1024 && std::abs(levels[i]) > kLongestJump / channels_[i].step) {
      throw DataError("a face packet is damaged: it holds a value beyond 32 bits");
    }
    motions[i] = predicted_motion(i, pull) + levels[i] * kMotionOfStep;
    all_clues[i] = clues;
    return levels[i];
  });
  for (std::size_t i = 0; i < size(); ++i) {
    Channel& channel = channels_[i];
    if (!channel.coded) continue;
    channel.position = within_32_bits(channel.position + (motions[i] * channel.step >> kStepShift));
    model_.learn(i, all_clues[i], levels[i]);
  }
  predictor_.advance(levels, motions);
}

std::int64_t ChannelSet::predicted_motion(std::size_t index, std::int64_t pull) const {
  constexpr std::int64_t kMost = 2048 * kMotionOfStep;
  const std::int64_t motion = std::clamp(predictor_.trend(index) + pull, -kMost, kMost);
  if (channels_[index].on_trellis) return motion;
  // Whole steps keep the channel on its grid, so that values on the grid come back exactly.
  return rounded_quotient(motion, kMotionOfStep) * kMotionOfStep;
}

}  // namespace snhc
