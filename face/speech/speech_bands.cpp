#include "face/speech/speech_bands.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace snhc {
namespace {

constexpr double kLowestBandHertz = 100;
constexpr double kHighestBandHertz = 7000;

double mel_of(double hertz) { return std::log(1 + hertz / 700); }

/// In place, from input in bit-reversed order.
void fourier_transform(std::span<std::complex<float>> values,
                       std::span<const std::complex<float>> twiddles) {
  for (std::size_t half = 1; half < values.size(); half *= 2) {
    const std::size_t stride = twiddles.size() / half;
    for (std::size_t start = 0; start < values.size(); start += 2 * half) {
      for (std::size_t i = 0; i < half; ++i) {
        std::complex<float>& low = values[start + i];
        std::complex<float>& high = values[start + half + i];
        const std::complex<float> turned = high * twiddles[i * stride];
        high = low - turned;
        low += turned;
      }
    }
  }
}

}  // namespace

SpeechBands::SpeechBands(int sample_rate)
    : sample_rate_(sample_rate),
      window_(static_cast<std::size_t>(sample_rate * kSpeechWindowSeconds)),
      spectrum_(std::bit_ceil(window_.size())),
      reversed_(spectrum_.size()),
      samples_(window_.size() / 2) {
  const auto length = static_cast<double>(window_.size());
  for (std::size_t i = 0; i < window_.size(); ++i) {
    const double sine = std::sin(std::numbers::pi * (static_cast<double>(i) + 0.5) / length);
    window_[i] = static_cast<float>(sine * sine);
  }
  const std::size_t half = spectrum_.size() / 2;
  for (std::size_t i = 1; i < reversed_.size(); ++i) {
    reversed_[i] = reversed_[i / 2] / 2 + i % 2 * half;
  }
  const double lowest = mel_of(kLowestBandHertz);
  const double spacing = (mel_of(kHighestBandHertz) - lowest) / (kSpeechBandCount + 1);
  for (std::size_t i = 0; i < half; ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(half);
    twiddles_.emplace_back(std::polar(1.0, -std::numbers::pi * share));
    const double hertz = share * sample_rate / 2;
    if (hertz >= kHighestBandHertz) continue;
    const double place = std::max((mel_of(hertz) - lowest) / spacing, 0.0);
    const double above = place - std::floor(place);
    // Rumble and hum must not set the level.
    const double gain = hertz < kLowestBandHertz ? 0 : std::pow(hertz / (hertz + 500), 2);
    bins_.push_back({static_cast<int>(place), static_cast<float>(gain * (1 - above)),
                     static_cast<float>(gain * above)});
  }
}

std::vector<BandPowers> SpeechBands::push(std::span<const float> samples) {
  constexpr float kLoudest = 1e6;  // keeps powers finite
  for (const float sample : samples) {
    samples_.push_back(std::isfinite(sample) ? std::clamp(sample, -kLoudest, kLoudest) : 0);
  }
  const auto start_of = [&](std::int64_t hop) {
    return std::llround(static_cast<double>(hop) * kHopSeconds * sample_rate_);
  };
  std::vector<BandPowers> hops;
  std::size_t used = 0;
  for (; used + window_.size() <= samples_.size(); ++hop_) {
    hops.push_back(analyse(std::span(samples_).subspan(used, window_.size())));
    used += start_of(hop_ + 1) - start_of(hop_);
  }
  samples_.erase(samples_.begin(), samples_.begin() + static_cast<std::ptrdiff_t>(used));
  return hops;
}

BandPowers SpeechBands::analyse(std::span<const float> samples) {
  std::ranges::fill(spectrum_, 0.0F);
  for (std::size_t i = 0; i < samples.size(); ++i)
    spectrum_[reversed_[i]] = samples[i] * window_[i];
  fourier_transform(spectrum_, twiddles_);
  BandPowers powers{};
  for (std::size_t i = 0; i < bins_.size(); ++i) {
    const Bin& bin = bins_[i];
    const float power = std::norm(spectrum_[i]);
    if (bin.upper > 0) powers[bin.upper - 1] += bin.to_lower * power;
    if (bin.upper < kSpeechBandCount) powers[bin.upper] += bin.to_upper * power;
  }
  return powers;
}

}  // namespace snhc
