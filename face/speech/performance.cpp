#include "face/speech/performance.h"

#include <algorithm>
#include <cmath>

namespace snhc {

void Performance::add(Utterance utterance, const std::vector<Bookmark>& bookmarks, double start) {
  for (const SpokenPhoneme& phoneme : utterance.phonemes) {
    // The mouth glides through a sound that the table lacks.
    const auto visemes =
        visemes_of(phoneme.symbol, Alphabet::ipa, start + phoneme.start, start + phoneme.end);
    if (!visemes) continue;
    for (const TimedViseme& viseme : *visemes) lips_.add(viseme);
  }
  auto word = utterance.words.begin();
  for (const Bookmark& bookmark : bookmarks) {
    while (word != utterance.words.end() && word->offset < bookmark.offset) ++word;
    const double time = word == utterance.words.end() ? utterance.seconds() : word->start;
    bookmarks_.add(bookmark, start + time);
  }
  sounds_.push_back({std::llround(start * utterance.sample_rate), std::move(utterance.samples)});
}

FapFrame Performance::face(double start, double end, bool with_idle_motion) {
  FapFrame frame = bookmarks_.frame(start);
  frame.sent.set(fap("viseme"));
  frame.viseme = lips_.frame(start, end);
  const bool is_speaking = frame.viseme.select1 != 0 || frame.viseme.select2 != 0;
  if (with_idle_motion) idle_.add_to(frame, start, end, is_speaking);
  return frame;
}

std::vector<std::int16_t> Performance::sound(std::int64_t first, std::size_t count) {
  std::vector<std::int16_t> samples(count);
  const std::int64_t end = first + std::ssize(samples);
  const auto end_of = [](const Sound& sound) { return sound.first + std::ssize(sound.samples); };
  for (const Sound& sound : sounds_) {
    const std::int64_t from = std::max(first, sound.first);
    const std::int64_t to = std::min(end, end_of(sound));
    if (from < to)
      std::copy_n(&sound.samples[from - sound.first], to - from, &samples[from - first]);
  }
  while (!sounds_.empty() && end_of(sounds_.front()) <= end) sounds_.pop_front();
  return samples;
}

}  // namespace snhc
