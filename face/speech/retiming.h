#pragma once

#include <vector>

#include "face/speech/utterance.h"

namespace snhc {

/// A part of an utterance, and when it is to be heard. Times are in seconds.
struct SpeechStretch {
  double from_start = 0;
  double from_end = 0;
  double to_start = 0;
  double to_end = 0;
};

/// The utterance with each stretch in its new place, at the same pitch, and silence between them.
/// There must be a stretch, and both their old and their new times must ascend from 0 or later.
Utterance retimed(const Utterance& utterance, const std::vector<SpeechStretch>& stretches);

}  // namespace snhc
