#include "face/formats/model_text.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

namespace snhc {

std::string_view utf8_text(ByteSpan bytes, std::string& store) {
  if (std::ranges::all_of(bytes, [](std::uint8_t byte) { return byte > 0 && byte < 0x80; }))
    return as_text(bytes);
  TextLines lines(kMaxModelBytes);
  lines.push(bytes);
  lines.finish();
  while (const auto line = lines.next()) (store += line->text) += '\n';
  return store;
}

std::string_view take_line(std::string_view& text) {
  std::size_t end = 0;
  while (end < text.size() && text[end] != '\n' && text[end] != '\r') ++end;
  const std::string_view line = text.substr(0, end);
  text.remove_prefix(end);
  if (text.starts_with('\r')) text.remove_prefix(1);
  if (text.starts_with('\n')) text.remove_prefix(1);
  return line;
}

std::string_view take_statement(std::string_view& text, std::string& joined, std::size_t& lines) {
  const std::string_view line = trimmed(take_line(text));
  ++lines;
  if (line.starts_with('#') || !line.ends_with('\\')) return line;
  for (joined = line; joined.ends_with('\\'); ++lines) {
    joined.back() = ' ';
    joined += trimmed(take_line(text));
  }
  return joined;
}

std::string_view take_word(std::string_view& text) {
  const auto is_space = [&](std::size_t at) { return static_cast<std::uint8_t>(text[at]) <= ' '; };
  std::size_t begin = 0;
  while (begin < text.size() && is_space(begin)) ++begin;
  std::size_t end = begin;
  while (end < text.size() && !is_space(end)) ++end;
  const std::string_view word = text.substr(begin, end - begin);
  text.remove_prefix(end);
  return word;
}

float float_of(std::string_view word) {
  if (word.empty()) throw DataError("a number is missing");
  const char* const last = word.data() + word.size();
  double value = 0;
  const auto [end, error] = std::from_chars(word.data(), last, value);
  if (error != std::errc() || end != last) value = parse_number(word).value_or(NAN);
  if (std::isnan(value) || std::abs(value) > std::numeric_limits<float>::max())
    throw DataError(quoted_text(word) + " is not a finite number");
  return static_cast<float>(value);
}

Vec3 take_point(std::string_view& text) {
  Vec3 point;
  for (float& value : point) {
    const std::string_view word = take_word(text);
    value = float_of(word.substr(0, word.find('#')));
  }
  return point;
}

std::int64_t integer_of(std::string_view word) {
  if (word.empty()) throw DataError("a number is missing");
  const char* const last = word.data() + word.size();
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), last, value);
  if (error != std::errc() || end != last)
    throw DataError(quoted_text(word) + " is not a whole number");
  return value;
}

}  // namespace snhc
