#include "codec/level_model.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "codec/level_weights.h"

namespace snhc {
namespace {

/// Log odds count 32nds of a doubling, up to this either way.
constexpr int kMostLogOdds = 11 * 32;
constexpr std::int32_t kMostWeight = 1 << 20;

/// 256 log2(value / 256), straight between powers of two. `value` is positive.
constexpr std::int32_t log_of(std::int32_t value) {
  const int top = std::bit_width(static_cast<std::uint32_t>(value)) - 1;
  return 256 * (top - 9) + static_cast<std::int32_t>(std::int64_t{value} << 8 >> top);
}

constexpr auto kChances = [] {
  std::array<Chance, 2 * kMostLogOdds + 1> chances{};
  for (int i = 0; i <= kMostLogOdds; ++i) {
    const int odds = (32 + i % 32) << (i / 32);
    const int lesser = 65536 * 32 / (32 + odds);
    chances[kMostLogOdds - i] = static_cast<Chance>(lesser);
    chances[kMostLogOdds + i] = static_cast<Chance>(65536 - lesser);
  }
  return chances;
}();

/// The bits that a yes costs.
const auto kCosts = [] {
  std::array<float, kChances.size()> costs{};
  std::ranges::transform(kChances, costs.begin(),
                         [](Chance chance) { return 16 - std::log2(static_cast<float>(chance)); });
  return costs;
}();

/// In 256ths of a step, like the two below.
std::int32_t size_of_level(Level level) {
  return 256 * static_cast<std::int32_t>(std::abs(MotionPredictor::pulling(level)));
}

std::int32_t size_of_motion(std::int64_t motion) {
  return static_cast<std::int32_t>(std::min<std::int64_t>(std::abs(motion) >> 4, 1 << 18));
}

std::int32_t direction(std::int64_t motion) {
  return static_cast<std::int32_t>(std::clamp<std::int64_t>(motion / 16, -256, 256));
}

std::int32_t sign_of(Level level) {
  return 256 * static_cast<std::int32_t>(std::clamp<Level>(level, -1, 1));
}

}  // namespace

LevelModel::LevelModel() : weights_(kFirstClueWeights) {}

void LevelModel::add_channel() {
  const std::int32_t first = 2048;
  channels_.push_back({.means = {first, first, first}});
}

void LevelModel::prepare(const MotionPredictor& predictor) {
  std::int32_t last_seen = 256;
  std::int32_t usually_seen = 256;
  for (const Channel& channel : channels_) {
    last_seen += size_of_level(channel.last_levels[0]);
    usually_seen += channel.means[1] >> 4;
  }
  for (std::size_t i = 0; i < channels_.size(); ++i) {
    Channel& channel = channels_[i];
    const std::int32_t middle = log_of(usual_size(i) + 8);
    const std::int32_t trend = size_of_motion(predictor.trend(i));
    channel.clues.size = {256,
                          middle,
                          log_of((channel.means[0] >> 4) + 32) - middle,
                          log_of((channel.means[2] >> 4) + 1) - middle,
                          log_of(trend + 64),
                          log_of(last_seen) - log_of(usually_seen),
                          0,
                          0,
                          0,
                          log_of(size_of_level(channel.last_levels[0]) + 256),
                          512 / (channel.age + 1)};
    channel.clues.sign = {sign_of(channel.last_levels[0]), sign_of(channel.last_levels[1]),
                          direction(predictor.trend(i))};
  }
}

LevelClues LevelModel::clues(std::size_t channel, const FrameActivity& activity,
                             std::int64_t pull) const {
  LevelClues clues = channels_[channel].clues;
  clues.size[6] = log_of(activity.seen + 512) - log_of(activity.expected + 512);
  clues.size[7] = log_of(activity.lately_seen + 64) - log_of(activity.lately_expected + 64);
  clues.size[8] = log_of(size_of_motion(pull) + 64);
  clues.sign[3] = direction(pull);
  clues.sign[4] = activity.last_sign;
  return clues;
}

FrameActivity LevelModel::after(std::size_t channel, FrameActivity activity, Level level) const {
  activity.seen += size_of_level(level);
  activity.expected += usual_size(channel);
  activity.lately_seen += size_of_level(level) - activity.lately_seen / 4;
  activity.lately_expected += usual_size(channel) - activity.lately_expected / 4;
  activity.last_sign = sign_of(level);
  return activity;
}

float LevelModel::cost(const LevelClues& clues, Level level) const {
  float bits = 0;
  spell(
      clues, level,
      [&](Question question, const Clues& known, bool yes) {
        const int odds = log_odds(question, known);
        bits += kCosts[kMostLogOdds + (yes ? odds : -odds)];
        return yes;
      },
      [&](std::uint64_t, int count) {
        bits += static_cast<float>(count);
        return std::uint64_t{0};
      });
  return bits;
}

void LevelModel::learn(std::size_t index, const LevelClues& clues, Level level) {
  spell(
      clues, level,
      [&](Question question, const Clues& known, bool yes) {
        const std::int32_t miss = (yes ? 65536 : 0) - chance(question, known);
        for (int i = 0; i < kClueCount; ++i) {
          std::int32_t& weight = weights_[question][i];
          weight = std::clamp(weight + miss * known[i] / (1 << 16), -kMostWeight, kMostWeight);
        }
        return yes;
      },
      [](std::uint64_t, int) { return std::uint64_t{0}; });

  constexpr std::array<int, 3> kSpans{3, 12, 96};  // frames
  Channel& channel = channels_[index];
  for (std::size_t i = 0; i < kSpans.size(); ++i) {
    channel.means[i] +=
        (16 * size_of_level(level) - channel.means[i]) / std::min(channel.age + 2, kSpans[i]);
  }
  channel.last_levels = {static_cast<std::int32_t>(MotionPredictor::pulling(level)),
                         channel.last_levels[0]};
  channel.age = std::min(channel.age + 1, 1024);
}

int LevelModel::log_odds(Question question, const Clues& clues) const {
  std::int64_t sum = 1 << 18;
  for (int i = 0; i < kClueCount; ++i) sum += std::int64_t{weights_[question][i]} * clues[i];
  return static_cast<int>(std::clamp<std::int64_t>(sum >> 19, -kMostLogOdds, kMostLogOdds));
}

Chance LevelModel::chance(Question question, const Clues& clues) const {
  return kChances[kMostLogOdds + log_odds(question, clues)];
}

}  // namespace snhc
