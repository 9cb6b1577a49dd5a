#include "face/speech/given_times.h"

#include "codec/error.h"

namespace snhc {

std::optional<double> GivenTimes::fit(Utterance& utterance) {
  // An utterance is held whole, with its pauses.
  constexpr double kLongest = 1800;
  std::vector<SpeechStretch> stretches = take_for(utterance);
  if (stretches.empty()) return std::nullopt;
  const double start = stretches[0].to_start;
  for (SpeechStretch& stretch : stretches) {
    stretch.to_start -= start;
    stretch.to_end -= start;
  }
  if (stretches.back().to_end > kLongest)
    throw DataError("spreads a passage over more than 30 minutes; times are in seconds");
  utterance = retimed(utterance, stretches);
  return start;
}

}  // namespace snhc
