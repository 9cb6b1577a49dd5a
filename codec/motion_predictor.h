#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace snhc {

/// What is sent for a channel in a frame: its distance from the prediction, in steps.
using Level = std::int64_t;

/// A motion counts 4096ths of its channel's step.
constexpr int kMotionShift = 12;
constexpr std::int64_t kMotionOfStep = 1 << kMotionShift;

/// Predicts a motion from its own past, by least squares.
class TrendFilter {
 public:
  TrendFilter();

  [[nodiscard]] std::int64_t trend() const { return trend_; }
  void advance(std::int64_t motion);
  void rest();
  void rescale(std::int64_t ratio);

 private:
  static constexpr int kTaps = 3;
  using Vector = std::array<std::int64_t, kTaps>;

  void learn(std::int64_t motion);

  Vector past_{};  ///< the last two motions, and the distance from the running mean
  std::array<Vector, kTaps> products_{};
  Vector correlations_{};
  Vector weights_{};
  std::int64_t trend_ = 0;
};

/// Predicts the motion of channels that are coded one after the other, and learns from what was
/// decoded. A channel moves by its trend, by the pull of the levels before it, and by its own
/// level. One level can so move a whole group: the links are a triangular transform that follows
/// the signal and is never sent.
class MotionPredictor {
 public:
  /// Larger levels pull no further.
  static Level pulling(Level level) { return std::clamp<Level>(level, -1024, 1024); }

  /// The new channel comes last in the order. `links` are those to it from each earlier one.
  /// `inertia` slows the learning of those from it, as so many levels of 1 would.
  void add_channel(std::span<const std::int64_t> links, int inertia);
  [[nodiscard]] std::size_t size() const { return trends_.size(); }

  [[nodiscard]] std::int64_t trend(std::size_t channel) const { return trends_[channel]; }
  /// By channel, the motion that one level of `source` gives: 0 up to and at the source itself.
  [[nodiscard]] std::span<const std::int32_t> links(std::size_t source) const {
    return links_[source];
  }
  /// Adds the pull of a level to that on each channel.
  void add_pull(std::size_t source, Level level, std::span<std::int64_t> pulls) const;

  /// Ends a frame. A channel that was not coded has level and motion 0.
  void advance(std::span<const Level> levels, std::span<const std::int64_t> motions);
  /// Ends a frame in which nothing moved.
  void rest();
  /// Steps have changed. `ratios` are each channel's old one over its new, in 65536ths.
  void rescale(std::span<const std::int64_t> ratios);

 private:
  void learn_links(std::span<const Level> levels, std::span<const std::int64_t> motions);

  std::vector<TrendFilter> filters_;
  std::vector<std::int64_t> trends_;
  /// By channel, the links to it that it started with.
  std::vector<std::vector<std::int32_t>> first_links_;
  std::vector<std::vector<std::int32_t>> links_;
  std::vector<std::int64_t> inertias_;
  std::vector<std::int64_t> energies_;  ///< of each channel's levels, in 256ths
};

}  // namespace snhc
