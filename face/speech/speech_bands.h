#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <span>
#include <vector>

namespace snhc {

constexpr int kSpeechBandCount = 20;
constexpr double kHopSeconds = 0.01;
constexpr double kSpeechWindowSeconds = 0.025;

/// Power in bands of the mel scale from 100 to 7000 Hz, in a unit that depends on the sample rate.
using BandPowers = std::array<float, kSpeechBandCount>;

/// The short-time spectrum of one channel of sound, at its own sample rate.
class SpeechBands {
 public:
  explicit SpeechBands(int sample_rate);

  /// Gives the hops that these samples complete. The window of hop n is centred on the time
  /// n * kHopSeconds. A sample that is not finite counts as 0.
  std::vector<BandPowers> push(std::span<const float> samples);

 private:
  /// A bin is shared by the band `upper` and the one below. Either may lie outside the range.
  struct Bin {
    int upper;
    float to_lower;
    float to_upper;
  };

  BandPowers analyse(std::span<const float> samples);

  int sample_rate_;
  std::vector<float> window_;
  std::vector<std::complex<float>> twiddles_;
  std::vector<std::complex<float>> spectrum_;
  std::vector<std::size_t> reversed_;  ///< where each sample goes in spectrum_
  std::vector<Bin> bins_;
  std::vector<float> samples_;  ///< from the start of the next window
  std::int64_t hop_ = 0;
};

}  // namespace snhc
