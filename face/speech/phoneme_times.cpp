#include <algorithm>

#include "codec/error.h"
#include "face/speech/given_times.h"

namespace snhc {
namespace {

/// The first of the visemes that are vowels.
constexpr int kFirstVowelViseme = 10;

// The costs of an alignment.
constexpr int kUnmatchedCost = 3;
int mismatch_cost(int one, int other) {
  if (one == other) return 0;
  const bool is_vowel = one >= kFirstVowelViseme;
  if (is_vowel != (other >= kFirstVowelViseme)) return 5;
  return is_vowel ? 2 : 3;
}

/// Pauses are left out. A sound with no shape of its own, such as h, joins the one after it, or at
/// a pause the one before.
std::vector<TimedViseme> shapes_of(const auto& phonemes, Alphabet alphabet) {
  std::vector<TimedViseme> shapes;
  double from = 0;  // where the sound starts that no shape has yet
  double to = 0;
  const auto pause = [&] {
    if (!shapes.empty() && shapes.back().end == from) shapes.back().end = to;
  };
  for (const auto& phoneme : phonemes) {
    auto own = visemes_of(phoneme.symbol, alphabet, phoneme.start, phoneme.end)
                   .value_or(std::vector<TimedViseme>{});
    if (!own.empty() && own[0].viseme == 0) continue;
    if (phoneme.start > to) {
      pause();
      from = phoneme.start;
    }
    to = phoneme.end;
    if (own.empty()) continue;
    own[0].start = from;
    own.back().end = from = to;
    shapes.insert(shapes.end(), own.begin(), own.end());
  }
  pause();
  return shapes;
}

struct ShapeAlignment {
  std::vector<std::pair<std::size_t, std::size_t>> pairs;  ///< spoken and given, ascending
  std::size_t used = 0;                                    ///< of the given
  int cost = 0;
};

/// The cheapest edit of all of `spoken` into a start of `given`.
ShapeAlignment align_shapes(const std::vector<TimedViseme>& spoken,
                            const std::deque<TimedViseme>& given) {
  const std::size_t count = std::min(given.size(), spoken.size() * 3 / 2 + 4);
  std::vector costs(spoken.size() + 1, std::vector<int>(count + 1));
  const auto paired = [&](std::size_t row, std::size_t column) {
    return costs[row - 1][column - 1] +
           mismatch_cost(spoken[row - 1].viseme, given[column - 1].viseme);
  };
  for (std::size_t row = 0; row <= spoken.size(); ++row) {
    for (std::size_t column = 0; column <= count; ++column) {
      costs[row][column] =
          row == 0 || column == 0
              ? kUnmatchedCost * static_cast<int>(row + column)
              : std::min(paired(row, column),
                         kUnmatchedCost + std::min(costs[row - 1][column], costs[row][column - 1]));
    }
  }
  // A passage is likely to end at a pause.
  const auto ending_cost = [&](std::size_t column) {
    const bool is_pause = column == given.size() || given[column].start > given[column - 1].end;
    return costs.back()[column] + (is_pause ? 0 : kUnmatchedCost + 1);
  };
  ShapeAlignment best;
  for (std::size_t column = 1; column <= count; ++column) {
    if (best.used == 0 || ending_cost(column) < ending_cost(best.used)) best.used = column;
  }
  best.cost = costs.back()[best.used];
  for (std::size_t row = spoken.size(), column = best.used; row > 0 && column > 0;) {
    if (costs[row][column] == paired(row, column)) {
      best.pairs.emplace_back(--row, --column);
    } else if (costs[row][column] == costs[row - 1][column] + kUnmatchedCost) {
      --row;
    } else {
      --column;
    }
  }
  std::ranges::reverse(best.pairs);
  return best;
}

/// The time of a matched shape, with the unmatched ones that join it: those after it up to a pause,
/// and those before it that `taken` has not yet passed. The next match is at `limit`.
std::pair<double, double> with_unmatched(const auto& shapes, std::size_t match, std::size_t limit,
                                         std::size_t& taken) {
  const auto touches_next = [&](std::size_t index) {
    return shapes[index + 1].start <= shapes[index].end;
  };
  std::size_t first = match;
  while (first > taken && touches_next(first - 1)) --first;
  std::size_t last = match;
  while (last + 1 < limit && touches_next(last)) ++last;
  taken = last + 1;
  return {shapes[first].start, shapes[last].end};
}

}  // namespace

PhonemeTimes::PhonemeTimes(const PhoText& text) {
  const std::vector<TimedViseme> shapes = shapes_of(text.phonemes, text.alphabet);
  if (shapes.empty()) throw DataError("has only pauses");
  visemes_.assign(shapes.begin(), shapes.end());
}

std::vector<SpeechStretch> PhonemeTimes::take_for(const Utterance& utterance) {
  const std::vector<TimedViseme> spoken = shapes_of(utterance.phonemes, Alphabet::ipa);
  if (spoken.empty()) return {};
  const ShapeAlignment alignment = align_shapes(spoken, visemes_);
  // For each shape; one that is simply wrong costs 2 to 5.
  constexpr double kMostCost = 1.6;
  if (alignment.pairs.empty() ||
      alignment.cost > kUnmatchedCost + kMostCost * static_cast<double>(spoken.size())) {
    const std::string words = utterance.words.empty() ? "" : utterance.words[0].text;
    throw DataError("does not have the phonemes of the text from " + quoted_text(words) + " on");
  }

  std::vector<SpeechStretch> stretches;
  std::size_t spoken_taken = 0;
  std::size_t given_taken = 0;
  for (std::size_t index = 0; index < alignment.pairs.size(); ++index) {
    const auto [own, given] = alignment.pairs[index];
    const auto [next_own, next_given] = index + 1 < alignment.pairs.size()
                                            ? alignment.pairs[index + 1]
                                            : std::pair(spoken.size(), alignment.used);
    const auto [from_start, from_end] = with_unmatched(spoken, own, next_own, spoken_taken);
    const auto [to_start, to_end] = with_unmatched(visemes_, given, next_given, given_taken);
    stretches.push_back({from_start, from_end, to_start, to_end});
  }
  visemes_.erase(visemes_.begin(), visemes_.begin() + static_cast<std::ptrdiff_t>(alignment.used));
  return stretches;
}

}  // namespace snhc
