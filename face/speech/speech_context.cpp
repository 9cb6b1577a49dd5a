#include "face/speech/speech_context.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace snhc {
namespace {

// Noise is the least that a band has held in the last 1.5 s, since speech pauses more often.
constexpr int kNoiseSpanHops = 25;
constexpr std::size_t kNoiseSpans = 6;
constexpr int kSettlingHops = 6;
constexpr float kBandSmoothing = 0.25F;
constexpr float kNoiseOverMinimum = 3;  // its mean, and a margin

constexpr float kPeakDecay = 0.993F;  // 3 dB a second
constexpr float kLeastLevelOverNoise = 10;
constexpr float kFaintestShare = 3e-6F;
constexpr float kNoPower = 1e-20F;  // far below one bit of 24

// Sound is heard when the bands pass this ratio to their noise by so many decibels in all.
constexpr float kSoundOverMinimum = 5;
constexpr float kSoundDecibels = 15;

float total_power(const BandPowers& powers) {
  return std::accumulate(powers.begin(), powers.end(), 0.0F);
}

}  // namespace

void SpeechContext::follow_noise(const BandPowers& powers) {
  const bool settling = hop_count_ < kSettlingHops;
  // The first window is half empty, so the second replaces it.
  const float step =
      std::max(kBandSmoothing, 1 / static_cast<float>(std::max<std::int64_t>(hop_count_, 1)));
  for (int band = 0; band < kSpeechBandCount; ++band) {
    smoothed_[band] += step * (powers[band] + kNoPower - smoothed_[band]);
  }
  if (settling) minima_.clear();
  if (settling || hop_count_ % kNoiseSpanHops == 0) minima_.push_front(smoothed_);
  if (minima_.size() > kNoiseSpans) minima_.pop_back();
  for (int band = 0; band < kSpeechBandCount; ++band) {
    noise_[band] = minima_.front()[band] = std::min(minima_.front()[band], smoothed_[band]);
    for (const BandPowers& least : minima_) noise_[band] = std::min(noise_[band], least[band]);
  }
  ++hop_count_;
}

void SpeechContext::push(const BandPowers& powers) {
  follow_noise(powers);
  BandPowers cleaned{};
  float decibels = 0;
  // The bands beside a pure tone hold only its leakage, which comes and goes.
  const float faintest = kFaintestShare * total_power(smoothed_);
  for (int band = 0; band < kSpeechBandCount; ++band) {
    cleaned[band] = std::max(powers[band] - kNoiseOverMinimum * noise_[band], 0.0F);
    const float ratio = smoothed_[band] / (kSoundOverMinimum * (noise_[band] + faintest));
    decibels += 10 * std::log10(std::max(ratio, 1.0F));
  }
  if (has_sound()) ++quiet_hops_;
  if (decibels > kSoundDecibels) quiet_hops_ = 0;
  peak_ = std::max({peak_ * kPeakDecay, total_power(cleaned), kNoPower});
  cleaned_.pop_back();
  cleaned_.push_front(cleaned);
}

SpeechFeatures SpeechContext::features() const {
  const float level = std::max(peak_, kLeastLevelOverNoise * total_power(noise_));
  SpeechFeatures features{};
  std::size_t count = 0;
  const auto append = [&](const BandPowers& powers) {
    for (const float power : powers) features[count++] = std::log10(power / level + kFaintestShare);
  };
  for (const int tap : kContextTaps) append(cleaned_[tap]);
  append(noise_);
  return features;
}

}  // namespace snhc
