#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace snhc {

enum class Alphabet { ipa, sampa, arpabet };

/// A stretch of speech with one mouth shape. Times are in seconds.
struct TimedViseme {
  int viseme = 0;  ///< MPEG-4's number, 0 (at rest) to 14
  double start = 0;
  double end = 0;

  bool operator==(const TimedViseme&) const = default;
};

/// The mouth shapes of one phoneme, which share its time: two for a diphthong, and none for a sound
/// such as h, which takes its neighbours' shape. Marks of stress, length and tone are ignored.
/// A pause ("", "_", "#", "sil", "pau") is viseme 0. Gives nothing if the alphabet has no such
/// symbol. IPA is in UTF-8.
std::optional<std::vector<TimedViseme>> visemes_of(std::string_view symbol, Alphabet alphabet,
                                                   double start, double end);

}  // namespace snhc
