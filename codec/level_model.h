#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "codec/motion_predictor.h"
#include "codec/range_coder.h"

namespace snhc {

/// The yes-or-no questions that spell a level. Each has its own weights.
enum Question : std::uint8_t {
  kNotZero,
  kNegative,
  kAtLeast2,
  kAtLeast4,
  kWiderStill,  ///< at least 8, 16, and so on
  kSecondBit,   ///< the bit after the leading one
  kQuestionCount,
};

/// A surprise is the log of what levels were over what they usually are.
enum SizeClue : std::uint8_t {
  kBias,
  kUsualSize,
  kRecentSize,
  kLastingSize,
  kTrendSize,
  kLastFrameSurprise,
  kFrameSurprise,
  kNeighbourSurprise,
  kPullSize,
  kLastSize,
  kYouth,
  kWidthReached,  ///< lets all widths share their weights
  kClueCount,
};
enum SignClue : std::uint8_t { kLastSign, kSignBeforeLast, kTrendSign, kPullSign, kNeighbourSign };

/// What is known before a question, in 256ths. Most clues are logarithms.
using Clues = std::array<std::int32_t, kClueCount>;
/// For each question, what a clue adds to the log2 of the odds of yes, in 65536ths.
using ClueWeights = std::array<Clues, kQuestionCount>;

/// What the levels so far say about the rest of their frame. Sizes are in 256ths of a step.
struct FrameActivity {
  std::int32_t seen = 0;
  std::int32_t expected = 0;
  std::int32_t lately_seen = 0;  ///< the same for the last few channels
  std::int32_t lately_expected = 0;
  std::int32_t last_sign = 0;
  int trellis_state = 0;
};

/// The levels open to a channel in a frame. An index, which is what is coded, counts them outward.
///
/// A channel on the trellis has only half of them, and the indices before it say which half
/// (trellis-coded quantisation). An encoder that searches gets most of the fine step's accuracy for
/// the bits of a step twice as large.
enum class LevelGrid : std::uint8_t { all, even, odd_or_zero };
constexpr int kGridCount = 3;

constexpr Level level_at(LevelGrid grid, Level index) {
  if (grid == LevelGrid::all) return index;
  return 2 * index - (grid == LevelGrid::odd_or_zero ? std::clamp<Level>(index, -1, 1) : 0);
}

/// For a level off the grid, that of the next one towards zero.
constexpr Level index_of(LevelGrid grid, Level level) {
  if (grid == LevelGrid::all) return level;
  return level / 2 + (grid == LevelGrid::odd_or_zero ? level % 2 : 0);
}

struct LevelClues {
  LevelGrid grid = LevelGrid::all;
  Clues size{};
  Clues sign{};
};

/// Gives levels their chances, by logistic regression on clues. It starts from weights learned on
/// real tracks and goes on learning, but only between frames, so that an encoder can price any
/// choice of levels exactly.
class LevelModel {
 public:
  LevelModel();

  /// `first_mean` is the magnitude to expect at first, in 4096ths.
  void add_channel(bool on_trellis, std::int32_t first_mean);
  /// Steps have changed. `ratios` are each channel's old one over its new, in 65536ths.
  void rescale(std::span<const std::int64_t> ratios);
  /// Call before each frame's clues().
  void prepare(const MotionPredictor& predictor);

  /// `pull` is the motion that the frame's earlier levels give this channel.
  [[nodiscard]] LevelClues clues(std::size_t channel, const FrameActivity& activity,
                                 std::int64_t pull) const;
  [[nodiscard]] FrameActivity after(std::size_t channel, FrameActivity activity, Level level) const;
  /// The running mean of a channel's magnitudes, in 256ths.
  [[nodiscard]] std::int32_t usual_size(std::size_t channel) const {
    return channels_[channel].means[1] >> 4;
  }

  /// Calls `tell(question, clues, answer)` for each question that spells the level. Returns how
  /// many plain bits follow.
  template <class Tell>
  static int ask_about(const LevelClues& clues, Level level, Tell tell);

  template <class Coder>
  Level code(Coder& coder, const LevelClues& clues, Level level) const {
    return spell(
        clues, level,
        [&](Question question, const Clues& known, bool yes) {
          return coder.code(yes, chance(weights(clues.grid, question), known));
        },
        [&](std::uint64_t bits, int count) { return code_bits(coder, bits, count); });
  }
  /// In bits.
  [[nodiscard]] float cost(const LevelClues& clues, Level level) const;

  /// Call for each level of a frame that is over, in order.
  void learn(std::size_t channel, const LevelClues& clues, Level level);

 private:
  struct Channel {
    std::array<std::int32_t, 3> means;  ///< of the magnitude, from quick to slow, in 4096ths
    std::array<std::int32_t, 2> last_levels{};
    int age = 0;  ///< frames
    bool on_trellis = false;
    LevelClues clues{};  ///< those that do not depend on the frame's levels
  };

  /// `ask(question, clues, answer)` and `plain(bits, count)` return what was coded.
  template <class Ask, class Plain>
  static Level spell(const LevelClues& clues, Level level, Ask ask, Plain plain);

  [[nodiscard]] static Chance chance(const Clues& weights, const Clues& clues);
  [[nodiscard]] const Clues& weights(LevelGrid grid, Question question) const {
    return weights_[static_cast<int>(grid)][question];
  }

  std::array<ClueWeights, kGridCount> weights_;
  std::vector<Channel> channels_;
};

template <class Tell>
int LevelModel::ask_about(const LevelClues& clues, Level level, Tell tell) {
  int plain_bits = 0;
  spell(
      clues, level,
      [&](Question question, const Clues& known, bool yes) {
        tell(question, known, yes);
        return yes;
      },
      [&](std::uint64_t, int count) {
        plain_bits = count;
        return std::uint64_t{0};
      });
  return plain_bits;
}

template <class Ask, class Plain>
Level LevelModel::spell(const LevelClues& clues, Level level, Ask ask, Plain plain) {
  constexpr int kMostWidth = 34;
  const auto magnitude = static_cast<std::uint64_t>(std::abs(index_of(clues.grid, level)));
  if (!ask(kNotZero, clues.size, magnitude != 0)) return 0;
  const bool negative = ask(kNegative, clues.sign, level < 0);
  if (!ask(kAtLeast2, clues.size, magnitude >= 2)) return level_at(clues.grid, negative ? -1 : 1);
  Clues known = clues.size;
  int width = 2;
  for (; width < kMostWidth; ++width) {
    known[kWidthReached] = 256 * std::min(width - 2, 8);
    if (!ask(width == 2 ? kAtLeast4 : kWiderStill, known, magnitude >> width != 0)) break;
  }
  const int rest = width - 2;
  const std::uint64_t top = 2 + ask(kSecondBit, known, (magnitude >> rest & 1) != 0);
  const auto coded = static_cast<Level>(top << rest | plain(magnitude, rest));
  return level_at(clues.grid, negative ? -coded : coded);
}

}  // namespace snhc
