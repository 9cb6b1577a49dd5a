#include "codec/fap_text_writer.h"

#include <array>
#include <charconv>
#include <cmath>

#include "codec/fap_text_fields.h"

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

/// What CSV and JSON Lines say of a field; empty if nothing. `quote` goes round a word.
std::string cell_text(const FapFrame& faps, const FapField& field, const std::string& quote) {
  if (faps.sent[field.number]) return std::to_string(field_value(faps, field));
  if (!faps.released[field.number] || field.part > 0) return {};
  return quote + std::string(kReleasedWord) + quote;
}

std::string intensity_text(const UnitIntensities& units, std::size_t unit) {
  if (units.values.size() != units.names.size() || !std::isfinite(units.values[unit])) return {};
  return number_text(units.values[unit]);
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
  for (const FapField& field : fap_fields()) {
    if (faps.sent[field.number]) text.append(" ").append(std::to_string(field_value(faps, field)));
  }
  return text + '\n';
}

std::string fap_csv_header(std::span<const std::string> units) {
  std::string text = "time";
  for (const FapField& field : fap_fields()) text.append(",").append(field.name);
  for (const std::string& name : units) text.append(",").append(kUnitPrefix).append(name);
  return text + '\n';
}

std::string fap_csv_row(double seconds, const FapFrame& faps, const UnitIntensities& units) {
  std::string text = number_text(seconds);
  for (const FapField& field : fap_fields()) text.append(",").append(cell_text(faps, field, ""));
  for (std::size_t unit = 0; unit < units.names.size(); ++unit)
    text.append(",").append(intensity_text(units, unit));
  return text + '\n';
}

std::string fap_json_line(double seconds, const FapFrame& faps, const UnitIntensities& units) {
  std::string text = "{\"time\": " + number_text(seconds);
  for (const FapField& field : fap_fields()) {
    const std::string cell = cell_text(faps, field, "\"");
    if (!cell.empty()) text.append(", \"").append(field.name).append("\": ").append(cell);
  }
  for (std::size_t unit = 0; unit < units.names.size(); ++unit) {
    const std::string cell = intensity_text(units, unit);
    if (cell.empty()) continue;
    text.append(", \"").append(kUnitPrefix).append(units.names[unit]).append("\": ").append(cell);
  }
  return text + "}\n";
}

std::string number_text(double value) {
  std::array<char, 32> digits{};
  const auto [end, fault] =
      std::to_chars(digits.begin(), digits.end(), value, std::chars_format::fixed, 6);
  if (fault != std::errc{}) return rate_text(value);
  std::string text(digits.data(), end);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

}  // namespace snhc
