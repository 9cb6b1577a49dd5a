#include "codec/motion_predictor.h"

#include "codec/vectorise.h"

namespace snhc {
namespace {

constexpr std::int64_t kMostMotion = 1024 * kMotionOfStep;
constexpr std::int64_t kMostLink = 16 * kMotionOfStep;

std::int64_t limited(std::int64_t value, std::int64_t most) {
  return std::clamp(value, -most, most);
}

std::int64_t linked_sum(std::span<const std::int32_t> links,
                        std::span<const std::int32_t> motions) {
  std::int64_t sum = 0;
  for (std::size_t i = 0; i < links.size(); ++i) sum += std::int64_t{links[i]} * motions[i];
  return sum >> kMotionShift;
}

/// Takes a level's pull out of the misses, and moves its links towards what is left.
SNHC_VECTORISED
void follow_misses(std::span<std::int32_t> links, std::span<std::int64_t> misses,
                   std::int32_t level, std::int64_t gain) {
  for (std::size_t i = 0; i < links.size(); ++i) {
    misses[i] -= std::int64_t{level * links[i]};
    links[i] = static_cast<std::int32_t>(limited(links[i] + gain * misses[i] / 65536, kMostLink));
  }
}

// A trend filter's weights are in 4096ths, and its sums in 65536ths.
constexpr std::array<std::int64_t, 3> kFirstWeights{2400, 400, -300};
/// How firmly each weight is drawn to its first value.
constexpr std::array<std::int64_t, 3> kFirmness{4 << 16, 12 << 16, 100 << 16};

}  // namespace

TrendFilter::TrendFilter() : weights_(kFirstWeights) {}

void TrendFilter::advance(std::int64_t motion) {
  learn(motion);
  past_ = {motion, past_[0], past_[2] - past_[2] / 8 + motion};
  std::int64_t sum = 0;
  for (int i = 0; i < kTaps; ++i) sum += weights_[i] * past_[i];
  trend_ = limited(sum / 4096, kMostMotion);
}

void TrendFilter::rest() {
  past_ = {};
  trend_ = 0;
}

void TrendFilter::rescale(std::int64_t ratio) {
  for (std::int64_t& motion : past_) motion = limited(motion * ratio / 65536, kMostMotion);
  trend_ = limited(trend_ * ratio / 65536, kMostMotion);
}

void TrendFilter::learn(std::int64_t motion) {
  if (past_ == Vector{}) return;
  // Frames count by their shape more than their size, so that one jump does not rule the fit.
  const std::int64_t miss = motion - trend_;
  const std::int64_t size =
      16 * (1 << 20) + miss * miss * 8 / 16 +
      (past_[0] * past_[0] + past_[1] * past_[1] + past_[2] * past_[2] / 16) * 2 / 16;
  for (int i = 0; i < kTaps; ++i) {
    const std::int64_t scaled = past_[i] * (std::int64_t{1} << 36) / size;
    correlations_[i] += (scaled * motion >> 20) - (correlations_[i] >> 8);
    for (int j = 0; j < kTaps; ++j) {
      products_[i][j] += (scaled * past_[j] >> 20) - (products_[i][j] >> 8);
    }
  }
  // One Gauss-Seidel sweep a frame keeps up with the sums.
  for (int i = 0; i < kTaps; ++i) {
    std::int64_t sum = correlations_[i] * 4096 + kFirmness[i] * kFirstWeights[i];
    for (int j = 0; j < kTaps; ++j) sum -= j == i ? 0 : products_[i][j] * weights_[j];
    weights_[i] = limited(sum / (products_[i][i] + kFirmness[i]), 2 * 4096);
  }
}

void MotionPredictor::add_channel(std::span<const std::int64_t> links, int inertia) {
  std::vector<std::int32_t>& first = first_links_.emplace_back();
  for (std::size_t source = 0; source < size(); ++source) {
    first.push_back(static_cast<std::int32_t>(limited(links[source], kMostLink)));
    links_[source].push_back(first.back());
  }
  filters_.emplace_back();
  trends_.push_back(0);
  inertias_.push_back(inertia);
  energies_.push_back(0);
  links_.emplace_back(size());
}

SNHC_VECTORISED
void MotionPredictor::add_pull(std::size_t source, Level level,
                               std::span<std::int64_t> pulls) const {
  if (level == 0) return;
  const auto pull = static_cast<std::int32_t>(pulling(level));
  const std::span<const std::int32_t> links = links_[source];
  for (std::size_t i = source + 1; i < links.size(); ++i) pulls[i] += std::int64_t{pull * links[i]};
}

SNHC_VECTORISED
void MotionPredictor::advance(std::span<const Level> levels,
                              std::span<const std::int64_t> motions) {
  learn_links(levels, motions);
  // Each filter follows the part of its channel's motion that the first links do not explain.
  std::vector<std::int32_t> parts(size());
  std::vector<std::int32_t> part_trends(size());
  for (std::size_t i = 0; i < size(); ++i) {
    parts[i] = static_cast<std::int32_t>(
        limited(motions[i] - linked_sum(first_links_[i], parts), kMostMotion));
    filters_[i].advance(parts[i]);
    part_trends[i] = static_cast<std::int32_t>(filters_[i].trend());
    trends_[i] = limited(part_trends[i] + linked_sum(first_links_[i], part_trends), kMostMotion);
  }
}

void MotionPredictor::rest() {
  for (TrendFilter& filter : filters_) filter.rest();
  std::ranges::fill(trends_, 0);
}

void MotionPredictor::rescale(std::span<const std::int64_t> ratios) {
  for (std::size_t i = 0; i < size(); ++i) {
    filters_[i].rescale(ratios[i]);
    trends_[i] = limited(trends_[i] * ratios[i] / 65536, kMostMotion);
    for (std::size_t source = 0; source < i; ++source) {
      for (std::int32_t* link : {&links_[source][i], &first_links_[i][source]}) {
        *link = static_cast<std::int32_t>(limited(*link * ratios[i] / ratios[source], kMostLink));
      }
    }
  }
}

/// A rank-one update of the LDL' factors of the covariance of what the trends missed. This is
/// recursive least squares of each channel on all before it, at a cost only where a level is not 0.
void MotionPredictor::learn_links(std::span<const Level> levels,
                                  std::span<const std::int64_t> motions) {
  std::vector<std::int64_t> misses(size());
  for (std::size_t i = 0; i < size(); ++i) misses[i] = limited(motions[i] - trend(i), kMostMotion);
  std::int64_t share = 65536;  // of the frame's weight that earlier channels have left
  for (std::size_t source = 0; source < size(); ++source) {
    energies_[source] -= energies_[source] >> 7;
    const Level level = pulling(levels[source]);
    if (level == 0) continue;
    const std::int64_t before = energies_[source] + 256 * inertias_[source];
    const std::int64_t added = share * level * level >> 8;
    const std::int64_t gain = share * level * 256 / (before + added);
    share = share * before / (before + added);
    energies_[source] += added;
    follow_misses(std::span(links_[source]).subspan(source + 1),
                  std::span(misses).subspan(source + 1), static_cast<std::int32_t>(level), gain);
  }
}

}  // namespace snhc
