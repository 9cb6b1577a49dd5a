#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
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

constexpr int kClueCount = 12;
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
};

struct LevelClues {
  Clues size;
  Clues sign;
};

/// Gives levels their chances, by logistic regression on clues. It starts from weights learned on
/// real tracks and goes on learning, but only between frames, so that an encoder can price any
/// choice of levels exactly.
class LevelModel {
 public:
  LevelModel();

  void add_channel();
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

  /// Spells a level: `ask(question, clues, answer)` and `plain(bits, count)` return what was coded.
  template <class Ask, class Plain>
  static Level spell(const LevelClues& clues, Level level, Ask ask, Plain plain);

  template <class Coder>
  Level code(Coder& coder, const LevelClues& clues, Level level) const {
    return spell(
        clues, level,
        [&](Question question, const Clues& known, bool yes) {
          return coder.code(yes, chance(question, known));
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
    int age = 0;
    LevelClues clues{};  ///< those that do not depend on the frame's levels
  };

  [[nodiscard]] int log_odds(Question question, const Clues& clues) const;
  [[nodiscard]] Chance chance(Question question, const Clues& clues) const;

  ClueWeights weights_;
  std::vector<Channel> channels_;
};

template <class Ask, class Plain>
Level LevelModel::spell(const LevelClues& clues, Level level, Ask ask, Plain plain) {
  constexpr int kMostWidth = 34;
  const auto magnitude = static_cast<std::uint64_t>(std::abs(level));
  if (!ask(kNotZero, clues.size, magnitude != 0)) return 0;
  const bool negative = ask(kNegative, clues.sign, level < 0);
  if (!ask(kAtLeast2, clues.size, magnitude >= 2)) return negative ? -1 : 1;
  // The last clue is the width reached, which lets all widths share their weights.
  Clues known = clues.size;
  int width = 2;
  for (; width < kMostWidth; ++width) {
    known.back() = 256 * std::min(width - 2, 8);
    if (!ask(width == 2 ? kAtLeast4 : kWiderStill, known, magnitude >> width != 0)) break;
  }
  const int rest = width - 2;
  const std::uint64_t top = 2 + ask(kSecondBit, known, (magnitude >> rest & 1) != 0);
  const auto coded = static_cast<Level>(top << rest | plain(magnitude, rest));
  return negative ? -coded : coded;
}

}  // namespace snhc
