#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace snhc {

/// Times are in seconds from the utterance's first sample.
struct SpokenPhoneme {
  std::string symbol;  ///< IPA
  double start = 0;
  double end = 0;
};

/// What stands between spaces and has a letter or a digit.
struct SpokenWord {
  std::string text;
  std::size_t offset = 0;  ///< bytes into the passage
  double start = 0;
  double end = 0;
};

/// A passage as a synthesiser has said it. A pause is a gap between phonemes.
struct Utterance {
  int sample_rate = 0;
  std::vector<std::int16_t> samples;
  std::vector<SpokenPhoneme> phonemes;
  std::vector<SpokenWord> words;

  [[nodiscard]] double seconds() const { return static_cast<double>(samples.size()) / sample_rate; }
};

/// What a synthesiser reports as it comes to a phoneme or a pause.
struct PhonemeMark {
  std::string symbol;         ///< IPA; empty for a pause
  double time = 0;            ///< seconds
  std::size_t character = 0;  ///< where it last reported a word: characters into the text
};

/// Times the phonemes and words of `text`. Words that were reported as one, as "of the" may be,
/// share its phonemes by their lengths.
Utterance utterance_of(std::string_view text, int sample_rate, std::vector<std::int16_t> samples,
                       const std::vector<PhonemeMark>& marks);

/// How many characters of this UTF-8 are letters or digits, rather than punctuation.
std::size_t count_letters(std::string_view text);

}  // namespace snhc
