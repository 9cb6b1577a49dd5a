#include "face/speech/utterance.h"

#include <algorithm>
#include <cmath>
#include <span>

namespace snhc {
namespace {

bool starts_character(char byte) { return (byte & 0xC0) != 0x80; }

bool starts_with_letter(std::string_view text) {
  const char byte = text[0];
  if ((byte & 0x80) == 0)
    return (byte >= '0' && byte <= '9') || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
  // The signs of Latin-1, and the general and the CJK punctuation.
  return starts_character(byte) && byte != '\xC2' && !text.starts_with("\xE2\x80") &&
         !text.starts_with("\xE3\x80");
}

std::vector<SpokenWord> untimed_words(std::string_view text) {
  std::vector<SpokenWord> words;
  for (std::size_t start = 0; start < text.size();) {
    const std::string_view word = text.substr(start, text.find(' ', start) - start);
    if (count_letters(word) > 0) words.push_back({std::string(word), start});
    start += word.size() + 1;
  }
  return words;
}

/// For each character, the last word that starts at or before it, or else the first.
std::vector<std::size_t> word_of_each_character(std::string_view text,
                                                const std::vector<SpokenWord>& words) {
  std::vector<std::size_t> places;
  std::size_t word = 0;
  for (std::size_t offset = 0; offset < text.size(); ++offset) {
    if (word + 1 < words.size() && words[word + 1].offset == offset) ++word;
    if (starts_character(text[offset])) places.push_back(word);
  }
  return places;
}

/// A plosive is reported at its burst. The lips have been shut for the silence before that.
void include_closures(Utterance& utterance) {
  constexpr double kLongestClosure = 0.05;
  constexpr int kQuiet = 300;  // of 32767
  SpokenPhoneme* before = nullptr;
  for (SpokenPhoneme& phoneme : utterance.phonemes) {
    if (std::string_view("pbtdk").find(phoneme.symbol[0]) != std::string_view::npos) {
      const double earliest =
          std::max(phoneme.start - kLongestClosure, before ? (before->start + before->end) / 2 : 0);
      auto sample = static_cast<std::size_t>(phoneme.start * utterance.sample_rate);
      const auto time = [&] { return static_cast<double>(sample) / utterance.sample_rate; };
      while (time() > earliest && std::abs(utterance.samples[sample - 1]) < kQuiet) --sample;
      phoneme.start = std::max(time(), earliest);
      if (before) before->end = std::min(before->end, phoneme.start);
    }
    before = &phoneme;
  }
}

void share_phonemes(std::span<SpokenWord> words, std::span<const SpokenPhoneme> phonemes) {
  std::size_t all_letters = 0;
  for (const SpokenWord& word : words) all_letters += count_letters(word.text);
  if (all_letters == 0) return;
  std::size_t letters = 0;
  std::size_t first = 0;
  for (SpokenWord& word : words) {
    letters += count_letters(word.text);
    const std::size_t last = (letters * phonemes.size() + all_letters / 2) / all_letters;
    word.start = first < phonemes.size() ? phonemes[first].start : phonemes.back().end;
    word.end = last > first ? phonemes[last - 1].end : word.start;
    first = last;
  }
}

}  // namespace

std::size_t count_letters(std::string_view text) {
  std::size_t count = 0;
  for (; !text.empty(); text.remove_prefix(1)) count += starts_with_letter(text) ? 1 : 0;
  return count;
}

Utterance utterance_of(std::string_view text, int sample_rate, std::vector<std::int16_t> samples,
                       const std::vector<PhonemeMark>& marks) {
  Utterance utterance{sample_rate, std::move(samples), {}, untimed_words(text)};
  const std::vector<std::size_t> word_at = word_of_each_character(text, utterance.words);
  std::vector<std::size_t> owners;  // the word of each phoneme, ascending
  double time = 0;
  for (std::size_t index = 0; index < marks.size() && !word_at.empty(); ++index) {
    const PhonemeMark& mark = marks[index];
    const double next = index + 1 < marks.size() ? marks[index + 1].time : utterance.seconds();
    const double start = std::clamp(mark.time, time, utterance.seconds());
    time = std::clamp(next, start, utterance.seconds());
    if (mark.symbol.empty()) continue;
    utterance.phonemes.push_back({mark.symbol, start, time});
    const std::size_t word = word_at[std::min(mark.character, word_at.size() - 1)];
    owners.push_back(owners.empty() ? word : std::max(word, owners.back()));
  }
  include_closures(utterance);

  for (auto first = owners.begin(); first != owners.end() && !utterance.words.empty();) {
    const auto last = std::upper_bound(first, owners.end(), *first);
    const std::size_t end_word = last == owners.end() ? utterance.words.size() : *last;
    share_phonemes(std::span(utterance.words).subspan(*first, end_word - *first),
                   std::span(utterance.phonemes).subspan(first - owners.begin(), last - first));
    first = last;
  }
  return utterance;
}

}  // namespace snhc
