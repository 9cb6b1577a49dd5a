#pragma once

#include <array>
#include <string>
#include <string_view>

namespace snhc {

/// The muscles (face/muscles.h) follow these, which are no pull on the skin.
enum SpecialActuator : unsigned char {
  kJawOpen,
  kJawThrust,
  kJawLeft,
  kJawRight,
  kLipSeal,  ///< draws the lips' edges together, and does nothing once they meet
  kFirstMuscle,
};
constexpr int kActuatorCount = kFirstMuscle + 38;

/// From 0, relaxed, to 1, for each actuator.
using Contractions = std::array<float, kActuatorCount>;

std::string actuator_name(int actuator);

/// Reads a list like "zygomatic_major_l=0.8,jaw=0.3". A muscle's name without _l or _r means both
/// sides, and what is not named is relaxed. Throws DataError.
Contractions parse_contractions(std::string_view text);

}  // namespace snhc
