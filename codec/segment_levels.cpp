#include "codec/segment_levels.h"

#include <cmath>
#include <numeric>

namespace snhc {
namespace {

constexpr std::int32_t kMostSize = size_of(kMostIndex);

/// The tail beyond x falls as (1 + x / reach)^-16, which is near a Laplacian's.
IndexOdds make_odds(int spread, int grid) {
  const std::int64_t reach = std::int64_t{16} * (4 + spread % 4) << (spread / 4);  // 256ths
  const auto edge = [&](int bucket) -> std::int64_t {
    if (bucket == 0) return 0;
    if (bucket == 1) return grid == 0 ? 300 : 170;
    return 256 * (2 * std::int64_t{bucket_start(bucket)} - 1 - grid);
  };
  IndexOdds odds{};
  float passing = 0;
  for (int bucket = 0; bucket < kBucketCount; ++bucket) {
    std::int64_t chance = ((reach + edge(bucket)) << 16) / (reach + edge(bucket + 1));
    for (int i = 0; i < 4; ++i) chance = chance * chance >> 16;
    chance = std::clamp<std::int64_t>(chance, bucket == 0 ? 128 : 4096, 65024);
    odds.beyond[bucket] = static_cast<Chance>(chance);
    const float share = static_cast<float>(chance) / 65536;
    odds.bits[bucket] = passing - std::log2(1 - share) +
                        static_cast<float>(bucket_bits(bucket) + (bucket > 0 ? 1 : 0));
    passing -= std::log2(share);
  }
  return odds;
}

Spectrum smoothed_sizes(const SegmentLevels& levels) {
  Spectrum sizes{};
  for (int place = 0; place < kMeanPlace; ++place) {
    sizes[place] = (size_of(levels[std::max(place - 1, 0)]) + 2 * size_of(levels[place]) +
                    size_of(levels[std::min(place + 1, kMeanPlace - 1)])) /
                   4;
  }
  sizes[kMeanPlace] = size_of(levels[kMeanPlace]);
  return sizes;
}

std::int32_t mean_of(const Spectrum& sizes) {
  return std::accumulate(sizes.begin(), sizes.end() - 1, 0) / 16;
}

}  // namespace

const IndexOddsTable& index_odds() {
  static const IndexOddsTable table = [] {
    IndexOddsTable odds{};
    for (int spread = 0; spread < kSpreadCount; ++spread) {
      odds[spread] = {make_odds(spread, 0), make_odds(spread, 1)};
    }
    return odds;
  }();
  return table;
}

void SpectrumHistory::add(const SegmentLevels& levels) {
  constexpr int kSpan = 8;  // segments
  last = smoothed_sizes(levels);
  // A first mean holds the starting value, which says nothing of later ones.
  if (count == 0) last[kMeanPlace] = last[1];
  count = std::min(count + 1, kSpan);
  for (int place = 0; place < kSegmentFrames; ++place) {
    usual[place] += (last[place] - usual[place]) / count;
  }
}

void SpectrumHistory::scale(std::int64_t numerator, std::int64_t denominator) {
  for (Spectrum* sizes : {&usual, &last}) {
    for (std::int32_t& size : *sizes) {
      size = static_cast<std::int32_t>(
          std::min<std::int64_t>(size * numerator / denominator, kMostSize));
    }
  }
}

void SegmentActivity::add(const SegmentLevels& levels, const SpectrumHistory& history) {
  latest = smoothed_sizes(levels);
  for (int place = 0; place < kSegmentFrames; ++place) {
    seen[place] += size_of(levels[place]) - seen[place] / 4;
    expected[place] += history.usual[place] - expected[place] / 4;
  }
}

Outlook make_outlook(const SpreadWeights& weights, const SpectrumHistory& history,
                     const SegmentActivity& activity, std::int32_t slope) {
  Outlook outlook{.weights = &weights, .fresh = history.count == 0};
  const std::int32_t usual_mean = log_size(mean_of(history.usual) + 16);
  const std::int32_t last_mean = log_size(mean_of(history.last) + 16);
  LevelTrail usual;
  for (int place = 0; place < kSegmentFrames; ++place) {
    const SpreadClues& clues = outlook.clues[place] = {256,
                                                       log_size(256 * (place + 1)),
                                                       log_size(history.usual[place] + 24),
                                                       log_size(history.last[place] + 64),
                                                       place < 2 ? usual_mean : usual.clues()[1],
                                                       place < 2 ? last_mean : usual.clues()[0],
                                                       log_size(slope + 32),
                                                       log_size(activity.seen[place] + 256),
                                                       log_size(activity.expected[place] + 256),
                                                       log_size(activity.latest[place] + 64),
                                                       512 / (history.count + 1)};
    outlook.sums[place] = std::inner_product(clues.begin(), clues.begin() + kEarlyClueCount,
                                             weights[outlook.set_at(place)].begin(), 0);
    usual.add_size(history.usual[place]);
  }
  return outlook;
}

}  // namespace snhc
