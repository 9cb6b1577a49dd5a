#include "face/contractions.h"

#include <algorithm>
#include <charconv>

#include "codec/error.h"
#include "face/muscles.h"

namespace snhc {
namespace {

constexpr std::array<std::string_view, kFirstMuscle> kSpecialNames{"jaw", "jaw_thrust", "jaw_left",
                                                                   "jaw_right", "lip_seal"};

std::string_view name_for_both_sides(int actuator) {
  return actuator < kFirstMuscle ? kSpecialNames[actuator] : muscle_of(actuator).spec->name;
}

std::string known_names() {
  std::string names;
  for (int actuator = 0; actuator < kActuatorCount; ++actuator) {
    const bool paired = actuator >= kFirstMuscle && muscle_of(actuator).spec->paired;
    if (paired && muscle_of(actuator).side == kRight) continue;
    names.append(names.empty() ? "" : ", ").append(name_for_both_sides(actuator));
    if (paired) names += "[_l|_r]";
  }
  return names;
}

std::string_view without_blanks(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

void parse_entry(std::string_view entry, Contractions& contractions) {
  const auto failure = [entry](const std::string& cause) {
    return DataError("the contraction \"" + std::string(entry) + "\" " + cause);
  };
  const std::size_t equals = entry.find('=');
  if (equals == std::string_view::npos) throw failure("is not of the form name=value");
  const std::string_view name = without_blanks(entry.substr(0, equals));
  const std::string_view number = without_blanks(entry.substr(equals + 1));
  float value = 0;
  const auto [end, error] = std::from_chars(number.begin(), number.end(), value);
  const bool in_range = value >= 0 && value <= 1;
  if (error != std::errc{} || end != number.end() || !in_range) {
    throw failure("needs a number from 0 to 1");
  }
  bool known = false;
  for (int actuator = 0; actuator < kActuatorCount; ++actuator) {
    if (name != name_for_both_sides(actuator) && name != actuator_name(actuator)) continue;
    contractions[actuator] = value;
    known = true;
  }
  if (!known) throw failure("names no muscle; there are " + known_names());
}

}  // namespace

std::string actuator_name(int actuator) {
  std::string name(name_for_both_sides(actuator));
  if (actuator >= kFirstMuscle && muscle_of(actuator).spec->paired) {
    name += muscle_of(actuator).side == kLeft ? "_l" : "_r";
  }
  return name;
}

Contractions parse_contractions(std::string_view text) {
  Contractions contractions{};
  while (!text.empty()) {
    const std::size_t comma = std::min(text.find(','), text.size());
    const std::string_view entry = without_blanks(text.substr(0, comma));
    if (!entry.empty()) parse_entry(entry, contractions);
    text.remove_prefix(std::min(comma + 1, text.size()));
  }
  return contractions;
}

}  // namespace snhc
