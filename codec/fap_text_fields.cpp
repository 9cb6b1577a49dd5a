#include "codec/fap_text_fields.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace snhc {
namespace {

constexpr int kMostBlend = 63;

constexpr std::array<FapField, 10> kParts{{{"viseme_select1", 1, 0, 14},
                                           {"viseme_select2", 1, 1, 14},
                                           {"viseme_blend", 1, 2, kMostBlend},
                                           {"viseme_def", 1, 3, 1},
                                           {"expression_select1", 2, 0, 6},
                                           {"expression_intensity1", 2, 1, kMostBlend},
                                           {"expression_select2", 2, 2, 6},
                                           {"expression_intensity2", 2, 3, kMostBlend},
                                           {"init_face", 2, 4, 1},
                                           {"expression_def", 2, 5, 1}}};

constexpr auto kFields = [] {
  std::array<FapField, kParts.size() + kLowLevelFapCount> fields{};
  auto* next = std::ranges::copy(kParts, fields.data()).out;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    *next++ = {fap_spec(number).name, number};
  }
  return fields;
}();

using Parts = std::array<std::uint8_t, 6>;

Parts parts_of(const FapFrame& faps, int number) {
  const Viseme& viseme = faps.viseme;
  if (number == fap("viseme")) return {viseme.select1, viseme.select2, viseme.blend, viseme.define};
  const Expression& expression = faps.expression;
  return {expression.select1,    expression.intensity1, expression.select2,
          expression.intensity2, expression.init_face,  expression.define};
}

void set_part(FapFrame& faps, const FapField& field, std::uint8_t value) {
  const bool is_viseme = field.number == fap("viseme");
  // Without a blend, the first viseme is meant alone.
  if (is_viseme && !faps.sent[field.number]) faps.viseme.blend = kMostBlend;
  faps.sent.set(field.number);
  Parts parts = parts_of(faps, field.number);
  parts.at(field.part) = value;
  if (is_viseme) {
    faps.viseme = {parts[0], parts[1], parts[2], parts[3] != 0};
  } else {
    faps.expression = {parts[0], parts[1], parts[2], parts[3], parts[4] != 0, parts[5] != 0};
  }
}

}  // namespace

std::span<const FapField> fap_fields() { return kFields; }

bool is_field_name(std::string_view given, std::string_view name) {
  return std::ranges::equal(trimmed(given), name, {}, [](int letter) {
    if (letter == ' ') return int{'_'};
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
  });
}

const FapField* find_fap_field(std::string_view name) {
  for (const FapField& field : kFields) {
    if (is_field_name(name, field.name)) return &field;
  }
  return nullptr;
}

std::int32_t field_value(const FapFrame& faps, const FapField& field) {
  if (field.number >= kFirstLowLevelFap) return faps.values[field.number];
  return parts_of(faps, field.number).at(field.part);
}

void FapRecord::set(const FapField& field, double value) {
  const double whole = std::round(value);
  if (field.number < kFirstLowLevelFap) {
    if (whole != value || whole < 0 || whole > field.most) {
      line.fail(std::string(field.name) + " must be a whole number from 0 to " +
                std::to_string(field.most));
    }
    return set_part(faps, field, static_cast<std::uint8_t>(whole));
  }
  if (std::abs(whole) > std::numeric_limits<std::int32_t>::max()) {
    line.fail("the value of " + std::string(field.name) + " does not fit in 32 bits");
  }
  rounded = rounded || whole != value;
  faps.set(field.number, static_cast<std::int32_t>(whole));
}

}  // namespace snhc
