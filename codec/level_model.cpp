#include "codec/level_model.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "codec/level_weights.h"
#include "codec/vectorise.h"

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

int log_odds(const Clues& weights, const Clues& clues) {
  std::int64_t sum = 1 << 18;
  for (int i = 0; i < kClueCount; ++i) sum += std::int64_t{weights[i]} * clues[i];
  return static_cast<int>(std::clamp<std::int64_t>(sum >> 19, -kMostLogOdds, kMostLogOdds));
}

/// Ungerboeck's code of eight states. An even state opens the even grid.
int next_trellis_state(int state, Level level) {
  const bool odd_index = (std::abs(level) + 1) / 2 % 2 != 0;
  return (state / 2) ^ (state % 2 != 0 ? 5 : 0) ^ (odd_index ? 2 : 0);
}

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

void LevelModel::add_channel(bool on_trellis, std::int32_t first_mean) {
  channels_.push_back({.means = {first_mean, first_mean, first_mean}, .on_trellis = on_trellis});
}

void LevelModel::rescale(std::span<const std::int64_t> ratios) {
  for (std::size_t i = 0; i < channels_.size(); ++i) {
    for (std::int32_t& mean : channels_[i].means) {
      mean = static_cast<std::int32_t>(std::min<std::int64_t>(mean * ratios[i] >> 16, 1 << 22));
    }
  }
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
    Clues& size = channel.clues.size;
    size[kBias] = 256;
    size[kUsualSize] = middle;
    size[kRecentSize] = log_of((channel.means[0] >> 4) + 32) - middle;
    size[kLastingSize] = log_of((channel.means[2] >> 4) + 1) - middle;
    size[kTrendSize] = log_of(size_of_motion(predictor.trend(i)) + 64);
    size[kLastFrameSurprise] = log_of(last_seen) - log_of(usually_seen);
    size[kLastSize] = log_of(size_of_level(channel.last_levels[0]) + 256);
    size[kYouth] = 512 / (channel.age + 1);
    Clues& sign = channel.clues.sign;
    sign[kLastSign] = sign_of(channel.last_levels[0]);
    sign[kSignBeforeLast] = sign_of(channel.last_levels[1]);
    sign[kTrendSign] = direction(predictor.trend(i));
  }
}

LevelClues LevelModel::clues(std::size_t channel, const FrameActivity& activity,
                             std::int64_t pull) const {
  LevelClues clues = channels_[channel].clues;
  clues.size[kFrameSurprise] = log_of(activity.seen + 512) - log_of(activity.expected + 512);
  clues.size[kNeighbourSurprise] =
      log_of(activity.lately_seen + 64) - log_of(activity.lately_expected + 64);
  clues.size[kPullSize] = log_of(size_of_motion(pull) + 64);
  if (channels_[channel].on_trellis) {
    clues.grid = activity.trellis_state % 2 == 0 ? LevelGrid::even : LevelGrid::odd_or_zero;
  }
  clues.sign[kPullSign] = direction(pull);
  clues.sign[kNeighbourSign] = activity.last_sign;
  return clues;
}

FrameActivity LevelModel::after(std::size_t channel, FrameActivity activity, Level level) const {
  activity.seen += size_of_level(level);
  activity.expected += usual_size(channel);
  activity.lately_seen += size_of_level(level) - activity.lately_seen / 4;
  activity.lately_expected += usual_size(channel) - activity.lately_expected / 4;
  activity.last_sign = sign_of(level);
  if (channels_[channel].on_trellis) {
    activity.trellis_state = next_trellis_state(activity.trellis_state, level);
  }
  return activity;
}

SNHC_VECTORISED
float LevelModel::cost(const LevelClues& clues, Level level) const {
  float bits = 0;
  const int plain = ask_about(clues, level, [&](Question question, const Clues& known, bool yes) {
    const int odds = log_odds(weights(clues.grid, question), known);
    bits += kCosts[kMostLogOdds + (yes ? odds : -odds)];
  });
  return bits + static_cast<float>(plain);
}

SNHC_VECTORISED
void LevelModel::learn(std::size_t channel, const LevelClues& clues, Level level) {
  ask_about(clues, level, [&](Question question, const Clues& known, bool yes) {
    Clues& weights = weights_[static_cast<int>(clues.grid)][question];
    const std::int32_t miss = (yes ? 65536 : 0) - chance(weights, known);
    for (int i = 0; i < kClueCount; ++i) {
      weights[i] = std::clamp(weights[i] + miss * known[i] / (1 << 16), -kMostWeight, kMostWeight);
    }
  });

  constexpr std::array<int, 3> kSpans{3, 12, 96};  // frames
  Channel& past = channels_[channel];
  for (std::size_t i = 0; i < kSpans.size(); ++i) {
    past.means[i] +=
        (16 * size_of_level(level) - past.means[i]) / std::min(past.age + 2, kSpans[i]);
  }
  past.last_levels = {static_cast<std::int32_t>(MotionPredictor::pulling(level)),
                      past.last_levels[0]};
  past.age = std::min(past.age + 1, 1024);
}

Chance LevelModel::chance(const Clues& weights, const Clues& clues) {
  return kChances[kMostLogOdds + log_odds(weights, clues)];
}

}  // namespace snhc
