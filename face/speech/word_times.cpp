#include <algorithm>

#include "codec/error.h"
#include "face/speech/given_times.h"

namespace snhc {
namespace {

/// Only ASCII's letters and digits are compared, as the case of others needs Unicode's tables.
std::string spelling_of(std::string_view word) {
  std::string spelling;
  for (; !word.empty(); word.remove_prefix(1)) {
    const bool has_combining_accent = word.substr(1).starts_with('\xCC');
    if (count_letters(word.substr(0, 1)) > 0 && (word[0] & 0x80) == 0 && !has_combining_accent)
      spelling += static_cast<char>(word[0] | 0x20);
  }
  return spelling;
}

bool has_digit(std::string_view field) {
  return field.find_first_of("0123456789") != std::string_view::npos;
}

/// A comma parts fields only on a line that has no other separator: elsewhere it may be a point.
std::string_view separators_of(std::string_view line) {
  const std::size_t first = line.find_first_of(" \t;");
  const std::string_view field = line.substr(0, first);
  const bool has_commas = field.ends_with(',') || std::ranges::count(field, ',') > 1;
  return has_commas ? " \t,\"" : " \t;\"";
}

std::string_view take_field(std::string_view& rest, std::string_view separators) {
  rest.remove_prefix(std::min(rest.find_first_not_of(separators), rest.size()));
  const std::string_view field = rest.substr(0, rest.find_first_of(separators));
  rest.remove_prefix(field.size());
  return field;
}

}  // namespace

WordTimes::WordTimes(ByteSpan text) {
  constexpr double kLatest = 24 * 3600;
  for (const TextLine& line : text_lines(text)) {
    std::string_view rest = trimmed(line.text);
    if (count_letters(rest) == 0 || rest.starts_with('#')) continue;
    const std::string_view separators = separators_of(rest);
    const std::string_view first = take_field(rest, separators);
    const std::string_view second = take_field(rest, separators);
    const bool is_heading = !has_digit(first) && !has_digit(second);
    if (words_.empty() && is_heading) continue;
    const double start = read_number(line, first);
    if (second.empty()) line.fail("must be a start, an end and a word");
    const double end = read_number(line, second);
    const std::string_view word = take_field(rest, separators);
    if (count_letters(word) == 0) continue;  // a pause
    if (count_letters(rest) > 0) line.fail("has more than one word");
    if (start < 0 || end > kLatest) line.fail("has a time outside 0 to 86400 seconds");
    if (end <= start) line.fail("does not end after it starts");
    if (!words_.empty() && start < words_.back().end)
      line.fail("starts before the word before it ends");
    words_.push_back({{line.number, std::string(word)}, start, end});
  }
  if (words_.empty()) throw DataError("has no line with a start, an end and a word");
}

std::vector<SpeechStretch> WordTimes::take_for(const Utterance& utterance) {
  std::vector<SpeechStretch> stretches;
  for (const SpokenWord& spoken : utterance.words) {
    if (words_.empty()) throw DataError("has no time for " + quoted_text(spoken.text));
    const Word& given = words_.front();
    if (spelling_of(given.line.text) != spelling_of(spoken.text)) {
      given.line.fail("has " + quoted_text(given.line.text) + " where the text has " +
                      quoted_text(spoken.text));
    }
    stretches.push_back({spoken.start, spoken.end, given.start, given.end});
    words_.pop_front();
  }
  return stretches;
}

}  // namespace snhc
