#include "codec/fap_text_writer.h"

#include <array>
#include <charconv>
#include <initializer_list>

namespace snhc {
namespace {

/// Room for the version, the name, any rate and any count.
constexpr std::size_t kHeaderLength = 44;
constexpr int kRateDigits = 6;

/// Unlike printf, to_chars writes a point in every locale.
std::string rate_text(double rate) {
  std::array<char, 16> text{};
  char* end =
      std::to_chars(text.begin(), text.end(), rate, std::chars_format::general, kRateDigits).ptr;
  return {text.data(), end};
}

void append_numbers(std::string& line, std::initializer_list<std::int32_t> numbers) {
  for (const std::int32_t number : numbers) line.append(" ").append(std::to_string(number));
}

}  // namespace

std::string fap_text_header(double frames_per_second, std::uint64_t frame_count) {
  std::string line = "2.1 snhc " + rate_text(frames_per_second) + ' ' + std::to_string(frame_count);
  line.resize(kHeaderLength, ' ');
  return line + '\n';
}

std::string fap_text_frame(std::uint64_t index, const FapFrame& faps) {
  std::string text;
  for (int number = 1; number <= kFapCount; ++number) {
    text += faps.sent[number] ? '1' : '0';
    text += number < kFapCount ? ' ' : '\n';
  }
  text += std::to_string(index);
  if (const Viseme& viseme = faps.viseme; faps.sent[fap("viseme")]) {
    append_numbers(text, {viseme.select1, viseme.select2, viseme.blend, viseme.define});
  }
  if (const Expression& expression = faps.expression; faps.sent[fap("expression")]) {
    append_numbers(text, {expression.select1, expression.intensity1, expression.select2,
                          expression.intensity2, expression.init_face, expression.define});
  }
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    if (faps.sent[number]) append_numbers(text, {faps.values[number]});
  }
  return text + '\n';
}

}  // namespace snhc
