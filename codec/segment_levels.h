#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>

#include "codec/range_coder.h"
#include "codec/segment_basis.h"

/// The chances of a component's DCT levels. Clues give each level a spread, and the spread picks
/// one of a family of heavy-tailed distributions.
namespace snhc {

/// By place in the coding order: frequencies 1 to 15, and then the mean.
using SegmentLevels = std::array<std::int32_t, kSegmentFrames>;
/// Magnitudes of levels in 256ths, in the same order.
using Spectrum = std::array<std::int32_t, kSegmentFrames>;
constexpr int kMeanPlace = kSegmentFrames - 1;
constexpr int frequency_at(int place) { return (place + 1) % kSegmentFrames; }

constexpr std::int32_t size_of(std::int32_t level) {
  return 256 * std::min(level < 0 ? -level : level, 4096);
}

/// 256 log2(value / 256), straight between powers of two. `value` is positive.
constexpr std::int32_t log_size(std::int32_t value) {
  const int top = std::bit_width(static_cast<std::uint32_t>(value)) - 1;
  return 256 * (top - 9) + static_cast<std::int32_t>(std::int64_t{value} << 8 >> top);
}

/// The last clues come from the component's own earlier levels, and the others are known before.
constexpr int kSpreadClueCount = 14;
constexpr int kEarlyClueCount = 11;
using SpreadClues = std::array<std::int32_t, kSpreadClueCount>;
/// In 4096ths. There is a set for each band, and again for components that have no past.
constexpr int kBandCount = 6;
using SpreadWeights = std::array<SpreadClues, std::size_t{2} * kBandCount>;
constexpr std::array kBandAt{0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 5};

/// Spreads count quarters of a doubling.
constexpr int kSpreadCount = 80;
constexpr int kSpreadOfOneStep = 24;
constexpr int spread_of(std::int32_t weighted_clues) {
  return std::clamp(kSpreadOfOneStep + ((weighted_clues + (1 << 17)) >> 18), 0, kSpreadCount - 1);
}

/// What a component's levels so far say about its next.
///
/// They are trellis-coded: in an even state only even levels are open, and in an odd state only odd
/// ones and zero. An index, which is what is coded, counts the open ones outward.
struct LevelTrail {
  int state = 0;
  std::int32_t near = 0;  ///< running means of the sizes
  std::int32_t far = 0;
  std::array<std::int32_t, 2> last{};

  [[nodiscard]] int grid() const { return state % 2; }
  [[nodiscard]] std::int32_t level_at(std::int32_t index) const {
    return index == 0 ? 0 : 2 * index - grid();
  }
  [[nodiscard]] int state_after(std::int32_t index) const {
    return (state / 2) ^ (grid() != 0 ? 5 : 0) ^ (index % 2 != 0 ? 2 : 0);
  }
  [[nodiscard]] std::array<std::int32_t, kSpreadClueCount - kEarlyClueCount> clues() const {
    return {log_size(near + 48), log_size(far + 16), log_size(last[1] + 192)};
  }
  void add_size(std::int32_t size) {
    near += (size - near) >> 1;
    far += (size - far) >> 3;
    last = {size, last[0]};
  }
  void add(std::int32_t index) {
    add_size(size_of(level_at(index)));
    state = state_after(index);
  }
};
constexpr int kTrellisStates = 8;

/// All that is known of a component's spreads before its first level.
struct Outlook {
  std::array<SpreadClues, kSegmentFrames> clues{};  ///< the early ones
  std::array<std::int32_t, kSegmentFrames> sums{};  ///< of those, weighted
  const SpreadWeights* weights = nullptr;
  bool fresh = false;

  [[nodiscard]] int set_at(int place) const { return kBandAt[place] + (fresh ? kBandCount : 0); }
  [[nodiscard]] int spread(int place, const LevelTrail& trail) const {
    std::int32_t sum = sums[place];
    int i = kEarlyClueCount;
    for (const std::int32_t clue : trail.clues()) sum += (*weights)[set_at(place)][i++] * clue;
    return spread_of(sum);
  }
};

/// Indices fall in buckets that start at 0, 1, 2, 3, 4, 6, 8, 12, 16 and so on.
constexpr int kBucketCount = 58;
constexpr std::int32_t kMostIndex = (1 << 29) - 1;
constexpr int bucket_bits(int bucket) { return std::max(bucket / 2 - 1, 0); }
constexpr std::int32_t bucket_start(int bucket) {
  return bucket < 2 ? bucket : (2 + bucket % 2) << bucket_bits(bucket);
}
constexpr int bucket_of(std::int32_t index) {
  const int shift = std::max(static_cast<int>(std::bit_width(static_cast<unsigned>(index))) - 2, 0);
  return 2 * shift + (index >> shift);
}

struct IndexOdds {
  std::array<Chance, kBucketCount> beyond;  ///< that an index which reaches a bucket passes it
  std::array<float, kBucketCount> bits;     ///< of an index in the bucket, with its sign
};
using IndexOddsTable = std::array<std::array<IndexOdds, 2>, kSpreadCount>;
/// By spread and grid.
const IndexOddsTable& index_odds();

/// `index` is 0 to kMostIndex.
template <class Coder>
std::int32_t code_index(Coder& coder, const IndexOdds& odds, std::int32_t index) {
  const int wanted = bucket_of(index);
  int bucket = 0;
  while (bucket < kBucketCount - 1 && coder.code(wanted > bucket, odds.beyond[bucket])) ++bucket;
  return bucket_start(bucket) +
         static_cast<std::int32_t>(code_bits(coder, index, bucket_bits(bucket)));
}

/// The sizes of a component's levels in the segments that had any.
struct SpectrumHistory {
  Spectrum usual{};
  Spectrum last{};
  int count = 0;

  void add(const SegmentLevels& levels);
  void scale(std::int64_t numerator, std::int64_t denominator);
};

/// What the components coded so far say about the rest of their segment.
struct SegmentActivity {
  Spectrum seen{};
  Spectrum expected{};
  Spectrum latest{};

  void add(const SegmentLevels& levels, const SpectrumHistory& history);
};

/// `slope` is the size of the component's motion into the last frame.
Outlook make_outlook(const SpreadWeights& weights, const SpectrumHistory& history,
                     const SegmentActivity& activity, std::int32_t slope);

}  // namespace snhc
