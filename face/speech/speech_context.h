#pragma once

#include <array>
#include <cstdint>
#include <deque>

#include "face/speech/speech_bands.h"

namespace snhc {

/// The hops that the network sees, counted back from the newest.
constexpr std::array kContextTaps{0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 14, 18, 25};
/// The hop whose lips it tells.
constexpr int kToldHop = 5;

/// The bands of each tap without the noise, and then those of the noise: logarithms of shares of
/// the speech's level.
using SpeechFeatures = std::array<float, (kContextTaps.size() + 1) * kSpeechBandCount>;

/// The last quarter of a second of sound, freed of steady noise and of the recording's level. A
/// change here needs scripts/learn_lips.py to be run again.
class SpeechContext {
 public:
  void push(const BandPowers& powers);

  [[nodiscard]] SpeechFeatures features() const;
  /// Whether any of it stands out from the noise.
  [[nodiscard]] bool has_sound() const { return quiet_hops_ <= kContextTaps.back(); }

 private:
  void follow_noise(const BandPowers& powers);

  std::int64_t hop_count_ = 0;
  int quiet_hops_ = kContextTaps.back() + 1;
  BandPowers smoothed_{};
  std::deque<BandPowers> minima_;  ///< of smoothed_ in each span of time, the newest first
  BandPowers noise_{};
  float peak_ = 0;
  /// The newest first.
  std::deque<BandPowers> cleaned_ = std::deque<BandPowers>(kContextTaps.back() + 1);
};

}  // namespace snhc
