#include "face/speech/retiming.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace snhc {
namespace {

double time_within(const SpeechStretch& stretch, double time) {
  if (time <= stretch.from_start) return stretch.to_start;
  if (time >= stretch.from_end) return stretch.to_end;
  return std::lerp(stretch.to_start, stretch.to_end,
                   (time - stretch.from_start) / (stretch.from_end - stretch.from_start));
}

/// Where two stretches met and now have a pause between them, a start goes with the later and an
/// end with the earlier.
void move_span(const std::vector<SpeechStretch>& stretches, double& start, double& end) {
  const double middle = (start + end) / 2;
  const auto first = std::find_if(
      stretches.begin(), stretches.end() - 1,
      [&](const SpeechStretch& one) { return one.from_end > std::min(start + 1e-6, middle); });
  const auto last = std::find_if(first, stretches.end() - 1, [&](const SpeechStretch& one) {
    return one.from_end >= end - 1e-6;
  });
  start = time_within(*first, start);
  end = time_within(*last, end);
}

/// The grain that starts within `reach` of `wanted` and is most like the one at `natural`.
std::ptrdiff_t best_grain(const std::vector<std::int16_t>& samples, std::ptrdiff_t natural,
                          std::ptrdiff_t wanted, int reach, int length) {
  const auto product = [&](std::ptrdiff_t one, std::ptrdiff_t other) {
    const std::int16_t* first = &samples[one];
    return static_cast<double>(
        std::inner_product(first, first + length, &samples[other], std::int64_t{0}));
  };
  std::ptrdiff_t best = wanted;
  double best_likeness = 0;
  for (std::ptrdiff_t start = wanted - reach; start <= wanted + reach; ++start) {
    const double shared = product(natural, start);
    if (shared <= 0) continue;
    const double likeness = shared / std::sqrt(product(start, start));
    if (likeness > best_likeness) {
      best_likeness = likeness;
      best = start;
    }
  }
  return best;
}

/// Waveform-similarity overlap-add: grains overlap by half, and each is taken from about the right
/// place, shifted to go on in phase with the one before.
std::vector<std::int16_t> stretched_sound(const Utterance& utterance,
                                          const std::vector<SpeechStretch>& stretches) {
  const int rate = utterance.sample_rate;
  const int hop = rate / 80;
  const int reach = rate / 140;  // half a period of the deepest voice
  const int margin = 3 * hop + reach;
  std::vector<std::int16_t> source(utterance.samples.size() + 2 * std::size_t(margin));
  std::ranges::copy(utterance.samples, source.begin() + margin);

  const std::ptrdiff_t count = std::llround(stretches.back().to_end * rate);
  std::vector<std::int16_t> sound(count);
  std::vector<float> window(2 * std::size_t(hop));
  for (int index = 0; index < 2 * hop; ++index)
    window[index] = static_cast<float>(0.5 - 0.5 * std::cos(std::numbers::pi * index / hop));

  auto stretch = stretches.begin();
  std::ptrdiff_t grain = -1;  // none, in a silence
  for (std::ptrdiff_t centre = 0; centre < count; centre += hop) {
    const double time = static_cast<double>(centre) / rate;
    while (stretch + 1 != stretches.end() && time >= stretch->to_end) ++stretch;
    if (time < stretch->to_start) {
      grain = -1;
      continue;
    }
    const SpeechStretch back{stretch->to_start, stretch->to_end, stretch->from_start,
                             stretch->from_end};
    const std::ptrdiff_t wanted = margin - hop + std::llround(time_within(back, time) * rate);
    grain = grain < 0 ? wanted : best_grain(source, grain + hop, wanted, reach, hop);
    for (int index = 0; index < 2 * hop; ++index) {
      const std::ptrdiff_t place = centre - hop + index;
      if (place < 0 || place >= count) continue;
      // The windows sum to 1 and each part is cut towards 0, so this cannot overflow.
      const auto part = static_cast<int>(window[index] * static_cast<float>(source[grain + index]));
      sound[place] = static_cast<std::int16_t>(sound[place] + part);
    }
  }
  return sound;
}

}  // namespace

Utterance retimed(const Utterance& utterance, const std::vector<SpeechStretch>& stretches) {
  Utterance moved{utterance.sample_rate, stretched_sound(utterance, stretches), utterance.phonemes,
                  utterance.words};
  for (SpokenPhoneme& phoneme : moved.phonemes) move_span(stretches, phoneme.start, phoneme.end);
  for (SpokenWord& word : moved.words) move_span(stretches, word.start, word.end);
  return moved;
}

}  // namespace snhc
