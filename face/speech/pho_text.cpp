#include "face/speech/pho_text.h"

#include <algorithm>
#include <cmath>

#include "codec/error.h"
#include "codec/text_lines.h"

namespace snhc {
namespace {

constexpr double kLongestSoundSeconds = 60;
constexpr double kLongestPhoSeconds = 24 * 3600;

struct PhoEntry {
  std::uint64_t line;
  std::string symbol;
  double duration;  ///< as written
  double ratio;     ///< of the `;; T=` in force

  [[noreturn]] void fail(const std::string& fault) const { TextLine{line, {}}.fail(fault); }
};

/// What MBROLA's commands have set.
struct PhoSettings {
  double ratio = 1;
  std::string flush = "#";
};

/// `command` follows ";;". All but T= and FLUSH concern the sound alone, or are comments.
void obey_pho_command(const TextLine& line, std::string_view command, PhoSettings& settings) {
  command = trimmed(command.substr(0, command.find(';')));
  const std::size_t equals = command.find('=');
  const std::vector<std::string_view> words = split_words(command);
  if (equals != std::string_view::npos && trimmed(command.substr(0, equals)) == "T") {
    settings.ratio = read_number(line, trimmed(command.substr(equals + 1)));
    if (settings.ratio <= 0) line.fail("the time ratio T must be above 0");
  } else if (words.size() == 2 && words[0] == "FLUSH") {
    settings.flush = words[1];
  }
}

/// Pitch does not move the lips, but a column that is not pitch means another format.
void check_pitch_points(const TextLine& line, std::string points) {
  bool bracketed = false;  // MBROLA also takes "(50,120)"
  for (char& c : points) {
    if (c == '(' || c == ')') bracketed = c == '(';
    if (c == '(' || c == ')' || (c == ',' && bracketed)) c = ' ';
  }
  const std::vector<std::string_view> words = split_words(points);
  for (const std::string_view word : words) read_number(line, word);
  if (words.size() % 2 != 0) {
    line.fail("after the duration, pitch points must come in pairs of a position and a frequency");
  }
}

bool is_hash_comment(const std::vector<std::string_view>& words) {
  // "# 0.2" is a pause.
  return words[0].starts_with('#') &&
         (words.size() == 1 || words[1].find_first_of("+-.,0123456789") != 0);
}

std::vector<PhoEntry> pho_entries(ByteSpan bytes) {
  std::vector<PhoEntry> entries;
  PhoSettings settings;
  for (const TextLine& line : text_lines(bytes)) {
    std::string_view text = trimmed(line.text);
    if (text.starts_with(";;")) obey_pho_command(line, text.substr(2), settings);
    text = text.substr(0, text.find(';'));
    const std::vector<std::string_view> words = split_words(text);
    if (words.empty() || is_hash_comment(words)) continue;
    if (words.size() == 1) {
      if (words[0] == settings.flush) continue;
      line.fail(quoted_text(words[0]) + " has no duration; write a phoneme, a space and a number");
    }
    const std::string_view rest = trimmed(text.substr(words[0].size()));
    const std::string_view number = rest.substr(0, rest.find_first_of(" \t("));
    const double duration = read_number(line, number);
    if (duration < 0) line.fail("the duration " + quoted_text(number) + " is negative");
    check_pitch_points(line, std::string(rest.substr(number.size())));
    entries.push_back({line.number, std::string(words[0]), duration, settings.ratio});
  }
  if (entries.empty()) throw DataError("the text has no phonemes");
  return entries;
}

bool is_pause(const PhoEntry& entry) {
  const auto visemes = visemes_of(entry.symbol, Alphabet::arpabet, 0, 0);
  return visemes && !visemes->empty() && visemes->front().viseme == 0;
}

/// By a vote, so that a misspelt symbol is an error and does not change how the rest is read.
Alphabet likely_alphabet(const std::vector<PhoEntry>& entries) {
  int arpabet = 0;
  int sampa = 0;
  int ipa = 0;
  for (const PhoEntry& entry : entries) {
    if (is_pause(entry)) continue;
    const auto is_in = [&](Alphabet alphabet) {
      return visemes_of(entry.symbol, alphabet, 0, 0).has_value();
    };
    if (is_in(Alphabet::arpabet)) {
      arpabet += entry.symbol.size() > 1;  // all its vowels, and hardly a symbol of the others
    } else if (is_in(Alphabet::sampa) != is_in(Alphabet::ipa)) {
      ++(is_in(Alphabet::sampa) ? sampa : ipa);
    } else {
      --arpabet;
    }
  }
  if (arpabet > sampa + ipa) return Alphabet::arpabet;
  return ipa > sampa ? Alphabet::ipa : Alphabet::sampa;
}

/// A usual phoneme lasts 0.08 s, so the two units lie far to either side of the limit.
DurationUnit likely_unit(const std::vector<PhoEntry>& entries) {
  constexpr double kMostSeconds = 3;
  int votes = 0;
  for (const PhoEntry& entry : entries) {
    if (entry.duration == 0) continue;
    votes += (entry.duration <= kMostSeconds ? 1 : -1) * (is_pause(entry) ? 1 : 4);
  }
  return votes > 0 ? DurationUnit::seconds : DurationUnit::milliseconds;
}

std::string alphabet_name(Alphabet alphabet) {
  return alphabet == Alphabet::ipa ? "IPA" : alphabet == Alphabet::sampa ? "SAMPA" : "ARPAbet";
}

}  // namespace

PhoText read_pho_text(ByteSpan bytes, const PhoOptions& options) {
  const std::vector<PhoEntry> entries = pho_entries(bytes);
  PhoText text;
  text.alphabet = options.alphabet ? *options.alphabet : likely_alphabet(entries);
  text.unit = options.unit ? *options.unit : likely_unit(entries);
  const double unit = text.unit == DurationUnit::seconds ? 1 : 0.001;
  double sum = 0;
  double start = 0;
  for (const PhoEntry& entry : entries) {
    if (!visemes_of(entry.symbol, text.alphabet, 0, 0)) {
      entry.fail(quoted_text(entry.symbol) + " is not a phoneme in " +
                 alphabet_name(text.alphabet));
    }
    const double seconds = entry.duration * entry.ratio * unit;
    if (seconds > kLongestSoundSeconds && !is_pause(entry)) {
      entry.fail(quoted_text(entry.symbol) + " lasts over a minute, with durations in " +
                 (text.unit == DurationUnit::seconds ? "seconds" : "milliseconds"));
    }
    sum += seconds;
    if (sum > kLongestPhoSeconds) entry.fail("the phonemes last over 24 hours");
    // Whole microseconds, so that both units give the same times.
    const double end = std::round(sum * 1e6) / 1e6;
    text.phonemes.push_back({entry.symbol, start, end});
    start = end;
  }
  return text;
}

bool starts_like_pho_text(ByteSpan bytes) {
  constexpr std::size_t kLeastPhonemes = 4;  // fewer could be any list of letters and numbers
  TextLines lines;
  lines.push(bytes);
  Bytes whole;
  while (const std::optional<TextLine> line = lines.next()) {
    whole.insert(whole.end(), line->text.begin(), line->text.end());
    whole.push_back('\n');
  }
  // Digits are vowels in SAMPA, so a table of numbers would pass.
  const std::vector<TimedPhoneme> phonemes = read_pho_text(whole).phonemes;
  const auto is_number = [](const TimedPhoneme& phoneme) {
    return parse_number(phoneme.symbol).has_value();
  };
  return phonemes.size() >= kLeastPhonemes && !std::ranges::all_of(phonemes, is_number);
}

LipTrack lip_track_of(const PhoText& text) {
  LipTrack track;
  for (const auto& [symbol, start, end] : text.phonemes) {
    const auto visemes = visemes_of(symbol, text.alphabet, start, end);
    if (!visemes) continue;
    for (const TimedViseme& viseme : *visemes) track.add(viseme);
  }
  return track;
}

}  // namespace snhc
